package dev.thimble.sim.fleet;

import dev.thimble.agent.error.InputException;
import dev.thimble.agent.pipeline.WindowIds;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Label.Part;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The ids met so far: drops repeats, and warns of samples that drew the same bits. */
final class Roster {
  private final Consumer<String> warn;
  private final Set<String> ids = new HashSet<>();
  private final Map<Long, Origin> seeds = new HashMap<>();
  private @Nullable Origin untagged;
  private @Nullable String firstRepeat;
  private long repeats;
  private boolean warnedOfSeeds;

  private record Origin(String run, String place) {}

  Roster(Consumer<String> warn) {
    this.warn = warn;
  }

  /** The windows that a label stands for: its parts, or itself. */
  static List<Part> partsOf(Label label) {
    String id = label.id();
    return id == null || !label.parts().isEmpty()
        ? label.parts()
        : List.of(new Part(id, label.seedTag()));
  }

  /**
   * Whether the window is new. A merge that is partly new cannot be taken apart, and is refused.
   */
  boolean admit(Label label, String file, String place) {
    List<Part> parts = partsOf(label);
    long known = parts.stream().filter(part -> ids.contains(part.id())).count();
    if (known > 0 && known < parts.size()) {
      throw new InputException(
          place
              + ": cannot be merged: it already holds "
              + known
              + " of the windows before it, which would count twice; leave those out");
    }
    if (known > 0) {
      repeats++;
      firstRepeat = Objects.requireNonNullElse(firstRepeat, place + ", id " + label.id());
      return false;
    }
    for (Part part : parts) {
      ids.add(part.id());
      if (part.seedTag() != 0) {
        Origin origin = new Origin(WindowIds.runOf(part.id()), place);
        compare(seeds.putIfAbsent(part.seedTag(), origin), origin, "were sampled");
      }
    }
    if (parts.isEmpty() && label.entropy().equals("seed")) {
      Origin origin = new Origin(file, place);
      compare(untagged, origin, "may have been sampled");
      untagged = origin;
    }
    return true;
  }

  /** Tells of the repeats, once all files are read. */
  void finish() {
    if (repeats > 0) {
      String count = repeats == 1 ? "1 window was" : repeats + " windows were";
      warn.accept(count + " given twice and counted once; the first duplicate: " + firstRepeat);
    }
  }

  // One run's windows follow each other on one stream of bits, so they are independent.
  private void compare(@Nullable Origin earlier, Origin origin, String verb) {
    if (earlier != null && !earlier.run().equals(origin.run()) && !warnedOfSeeds) {
      warnedOfSeeds = true;
      warn.accept(
          earlier.place()
              + " and "
              + origin.place()
              + " "
              + verb
              + " with the same seed; such samples keep the same positions, and their merge is not uniform");
    }
  }
}
