package dev.thimble.sim.fleet;

import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Label.Part;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.window.WindowIds;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The ids met so far: drops repeats, and warns of samples that drew the same bits. */
final class DuplicateFilter {
  private final Consumer<String> warn;
  private final Set<String> ids = new HashSet<>();
  private final Map<Long, Origin> seeds = new HashMap<>();
  private @Nullable Origin untagged;
  private @Nullable String firstRepeat;
  private long repeats;
  private boolean warnedOfSeeds;

  private record Origin(String run, String place) {}

  DuplicateFilter(Consumer<String> warn) {
    this.warn = warn;
  }

  /**
   * Whether the window is new. A merge that is partly new cannot be taken apart, and is refused.
   */
  boolean admit(Label label, String file, String place) {
    List<Part> parts = WindowIdentity.partsOf(label);
    long known = parts.stream().filter(part -> ids.contains(part.id())).count();
    if (known > 0 && known < parts.size()) {
      throw new InputException(MergeWarnings.partlyKnown(place, known));
    }
    if (known > 0) {
      repeats++;
      firstRepeat = Objects.requireNonNullElse(firstRepeat, WindowIdentity.describe(label, place));
      return false;
    }
    for (Part part : parts) {
      ids.add(part.id());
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
  void finish() {
    if (firstRepeat != null) {
      warn.accept(MergeWarnings.repeats(repeats, firstRepeat));
    }
  }

  // One run's windows follow each other on one stream of bits, so they are independent.
  private void compare(@Nullable Origin earlier, Origin origin, boolean certain) {
    if (earlier != null && !earlier.run().equals(origin.run()) && !warnedOfSeeds) {
      warnedOfSeeds = true;
      warn.accept(MergeWarnings.sameSeed(earlier.place(), origin.place(), certain));
    }
  }
}
