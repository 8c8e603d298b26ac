package dev.thimble.sim.fleet;

import dev.thimble.agent.summary.Field;
import dev.thimble.agent.summary.Items;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Label.Part;
import dev.thimble.agent.summary.ResultJson;
import dev.thimble.agent.summary.Summary;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What every merge needs to know of a window, besides its sample. */
public final class WindowIdentity {
  private static final long ODD_MULTIPLIER = 0x9E37_79B9_7F4A_7C15L;

  private WindowIdentity() {}

  /** The windows that a label stands for: its parts, or itself. */
  public static List<Part> partsOf(Label label) {
    String id = label.id();
    return id == null || !label.parts().isEmpty()
        ? label.parts()
        : List.of(new Part(id, label.seedTag()));
  }

  /** Whether it was sampled with a seed, but has no tag to tell which. */
  public static boolean hasUnknownSeed(Label label) {
    return partsOf(label).isEmpty() && label.entropy().equals("seed");
  }

  /** Its stream, or else its column, if either is known. */
  public static @Nullable String nameOf(Summary window) {
    String stream = window.label().stream();
    String name = stream == null ? window.design().valueName() : stream;
    return name.equals(ResultJson.UNNAMED) ? null : name;
  }

  /** Its place and id. */
  public static String describe(Label label, String place) {
    return place + ", id " + label.id();
  }

  /**
   * Which stream of a seed serves merge number {@code merge}, whose first window this is. It
   * depends on the data, so that one seed can serve for sampling and for merges of merges without
   * any two drawing the same bits.
   */
  public static long streamOf(long merge, Summary first) {
    long stream = merge * ODD_MULTIPLIER + first.tally().seen();
    Items items = first.items();
    for (int item = 0; item < items.size(); item++) {
      stream = Long.rotateLeft(stream * ODD_MULTIPLIER, 29) + items.get(Field.INDEX, item);
      stream = Long.rotateLeft(stream * ODD_MULTIPLIER, 29) + items.get(Field.VALUE, item);
    }
    return stream;
  }
}
