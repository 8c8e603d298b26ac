package dev.thimble.sim.fleet;

import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.WindowIds;
import dev.thimble.agent.support.InputException;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Drops windows that were given twice, and warns of samples that drew the same bits. */
public final class DuplicateFilter {
  private final Consumer<String> warn;
  private final SeenWindows seen = new SeenWindows();
  private final Map<Long, Origin> seeds = new HashMap<>();
  private final Occurrences repeats = new Occurrences();
  private final Occurrences sameIds = new Occurrences();
  private @Nullable Origin untagged;
  private @Nullable String seedWarning;
  private boolean sharesSeeds;

  private record Origin(String run, String place) {}

  /** A filter that tells what it found when it {@link #finish}es. */
  public DuplicateFilter(Consumer<String> warn) {
    this.warn = warn;
  }

  /**
   * Whether the window is new. A merge that is partly new cannot be taken apart, and is refused.
   */
  public boolean admit(Summary window, String file, String place) {
    Label label = window.label();
    List<Label.Part> parts = WindowIdentity.partsOf(window);
    List<SeenWindows.Verdict> verdicts =
        parts.stream().map(part -> seen.judge(part, WindowIdentity.isPartial(label))).toList();
    int known = Collections.frequency(verdicts, SeenWindows.Verdict.REPEAT);
    if (known > 0 && known < parts.size()) {
      throw new InputException(MergeWarnings.partlyKnown(place, known));
    }
    if (known > 0) {
      repeats.add(WindowIdentity.describe(label, place));
      return false;
    }
    if (verdicts.contains(SeenWindows.Verdict.SAME_ID)) {
      sameIds.add(WindowIdentity.describe(label, place));
    }
    for (Label.Part part : parts) {
      seen.add(part);
      if (part.seedTag() != 0) {
        Origin origin = new Origin(WindowIds.runOf(part.id()), place);
        compare(seeds.putIfAbsent(part.seedTag(), origin), origin, true);
      }
    }
    if (WindowIdentity.hasUnknownSeed(label)) {
      Origin origin = new Origin(file, place);
      compare(untagged, origin, false);
      untagged = origin;
    }
    return true;
  }

  /** Tells of the repeats, once all files are read. */
  public void finish() {
    repeats.tell(MergeWarnings::repeats, warn);
    sameIds.tell(MergeWarnings::sameId, warn);
  }

  /** The warning about the first two windows that drew the same bits, for certain or perhaps. */
  @Nullable String seedWarning() {
    return seedWarning;
  }

  /** Whether two windows drew the same bits for certain. */
  public boolean sharesSeeds() {
    return sharesSeeds;
  }

  // One run's windows follow each other on one stream of bits, so they are independent.
  private void compare(@Nullable Origin earlier, Origin origin, boolean certain) {
    if (earlier != null && !earlier.run().equals(origin.run())) {
      sharesSeeds |= certain;
      if (seedWarning == null) {
        seedWarning = MergeWarnings.sameSeed(earlier.place(), origin.place(), certain);
      }
    }
  }
}
