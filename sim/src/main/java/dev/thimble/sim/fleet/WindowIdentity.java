package dev.thimble.sim.fleet;

import dev.thimble.agent.item.Field;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Label.Part;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.WindowIds;
import dev.thimble.core.bits.Words;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** What every merge needs to know of a window, besides its sample. */
public final class WindowIdentity {
  private static final long ODD_MULTIPLIER = 0x9E37_79B9_7F4A_7C15L;

  private WindowIdentity() {}

  /** The windows that a summary stands for: its parts, or itself if it has an id. */
  public static List<Part> partsOf(Summary window) {
    Label label = window.label();
    String id = label.id();
    if (id == null || !label.parts().isEmpty()) {
      return label.parts();
    }
    List<String> ids = WindowIds.expand(id);
    long digest = ids.size() == 1 ? digestOf(window) : 0;
    return ids.stream().map(each -> new Part(each, label.seedTag(), digest)).toList();
  }

  /** Whether it is one window that a crash cut short, and no merge that holds such a one. */
  public static boolean isPartial(Label label) {
    return label.partial() && label.parts().isEmpty();
  }

  /** Whether it was sampled with a seed, but has no tag to tell which. */
  public static boolean hasUnknownSeed(Label label) {
    return label.id() == null && label.parts().isEmpty() && label.entropy().equals("seed");
  }

  /** A hash of 64 bits that is the same on every JVM. */
  public static long absorb(long start, String text) {
    long digest = Words.mix(start + text.length());
    for (int i = 0; i < text.length(); i++) {
      digest = Words.mix(digest + text.charAt(i));
    }
    return digest;
  }

  // Of what every payload and release holds, and coarse enough to survive a pass through a table.
  // A summary or a fitted result lacks items to tell it by, so it gets 0, which stands for any.
  private static long digestOf(Summary window) {
    if ((window.items().size() == 0 && window.tally().seen() > 0) || window.label().isFitted()) {
      return 0;
    }
    long digest = Words.mix(window.tally().seen());
    digest = Words.mix(digest + Math.floorDiv(window.label().end(), TimeUnit.SECONDS.toNanos(1)));
    Items items = window.items();
    for (int item = 0; item < items.size(); item++) {
      digest = Words.mix(digest + items.get(Field.INDEX, item));
      digest = Words.mix(digest + Float.floatToIntBits((float) items.value(item) + 0f));
    }
    return digest >>> 1 | 1;
  }

  /** Its column, if that is known. */
  public static @Nullable String columnOf(Summary window) {
    String column = window.label().column();
    return column != null || !window.design().isNamed() ? column : window.design().valueName();
  }

  /** The names that the windows of one result are expected to share, by their word in --by. */
  public static Map<String, String> namesOf(Summary window) {
    Label label = window.label();
    Map<String, String> names = new TreeMap<>();
    if (window.tally().seen() > 0) {
      names.compute("stream", (by, none) -> label.stream());

      names.compute("key", (by, none) -> label.keyText());
    }
    return names;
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
