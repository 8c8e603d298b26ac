package dev.thimble.sim.fleet;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.summary.Design;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.Printable;
import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.support.settings.Spans;
import dev.thimble.core.bits.Words;
import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Which windows are merged together. The columns of one reader never are.
 *
 * @param terms those of {@code stream}, {@code device}, {@code column} and {@code key} for which
 *     each name has its own result
 * @param spanNanos the span of time that has, by a window's start and aligned to the epoch; or 0
 * @param sameColumn whether windows measure the same, whatever their columns are called
 */
public record Grouping(Set<String> terms, long spanNanos, boolean sameColumn)
    implements Serializable {
  private static final List<String> TERMS = List.of("stream", "device", "column", "key");

  /**
   * A group. Groups sort by time, stream, device, key and column. A name that plays no part is
   * empty.
   *
   * @param span the number of its span since the epoch, or 0
   * @param stream its stream
   * @param device its device
   * @param key its key, as {@link Label#keyText} spells it
   * @param column its column
   */
  public record Key(long span, String stream, String device, String key, String column)
      implements Comparable<Key>, Serializable {
    private static final Comparator<Key> ORDER =
        Comparator.comparingLong(Key::span)
            .thenComparing(Key::stream)
            .thenComparing(Key::device)
            .thenComparing(Key::key)
            .thenComparing(Key::column);

    /** A hash of 64 bits that is the same on every JVM. */
    public long digest(long start) {
      long digest =
          WindowIdentity.absorb(WindowIdentity.absorb(Words.mix(start + span), stream), device);
      // A seed gives a group with neither the sample that it always did.
      return key.isEmpty() && column.isEmpty()
          ? digest
          : WindowIdentity.absorb(WindowIdentity.absorb(digest, key), column);
    }

    @Override
    public int compareTo(Key other) {
      return ORDER.compare(this, other);
    }
  }

  /** Reads any of the terms, and a span such as {@code 1h}. */
  public static Grouping parse(List<String> words, boolean sameColumn) {
    long span = 0;
    for (String word : words) {
      try {
        span = TERMS.contains(word) ? span : Spans.parseNanos(word);
      } catch (IllegalArgumentException e) {
        String terms = String.join(", ", TERMS);
        throw new SettingException(
            "by", Printable.of("\"" + word + "\" is not " + terms + " or a span such as 1h"));
      }
    }
    return new Grouping(
        Set.copyOf(words.stream().filter(TERMS::contains).toList()), span, sameColumn);
  }

  /** The window, with its column in its label if results are to be told apart by that. */
  public Summary named(Summary window) {
    if (sameColumn) {
      return window.withDesign(window.design().withValueName(Design.UNNAMED));
    }
    return terms.contains("column")
        ? window.withLabel(window.label().with(Label.Tag.COLUMN, WindowIdentity.columnOf(window)))
        : window;
  }

  /** The group of the {@link #named} window at {@code place}. */
  public Key keyOf(Label label, String place) {
    if (spanNanos > 0 && label.start() == Event.NO_TIME) {
      throw new InputException(
          place + ": the window has no start, so it cannot be grouped by time");
    }
    return new Key(
        spanNanos == 0 ? 0 : Math.floorDiv(label.start(), spanNanos),
        nameIf("stream", label.stream()),
        nameIf("device", label.device()),
        nameIf("key", label.keyText()),
        Objects.toString(label.column(), ""));
  }

  private String nameIf(String term, @Nullable String name) {
    return name != null && terms.contains(term) ? name : "";
  }
}
