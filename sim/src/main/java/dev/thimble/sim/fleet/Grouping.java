package dev.thimble.sim.fleet;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.support.settings.Spans;
import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;

/**
 * Which windows are merged together.
 *
 * @param byStream whether each stream has its own result
 * @param byDevice whether each device has
 * @param spanNanos the span of time that has, by a window's start and aligned to the epoch; or 0
 */
public record Grouping(boolean byStream, boolean byDevice, long spanNanos) implements Serializable {
  /**
   * A group. Groups sort by time, stream and device.
   *
   * @param span the number of its span since the epoch, or 0
   * @param stream its stream, or nothing
   * @param device its device, or nothing
   */
  public record Key(long span, String stream, String device)
      implements Comparable<Key>, Serializable {
    private static final Comparator<Key> ORDER =
        Comparator.comparingLong(Key::span).thenComparing(Key::stream).thenComparing(Key::device);

    @Override
    public int compareTo(Key other) {
      return ORDER.compare(this, other);
    }
  }

  /** Reads any of {@code stream}, {@code device} and a span such as {@code 1h}. */
  public static Grouping parse(List<String> terms) {
    long span = 0;
    for (String term : terms) {
      try {
        span = term.equals("stream") || term.equals("device") ? span : Spans.parseNanos(term);
      } catch (IllegalArgumentException e) {
        throw new SettingException(
            "by", "\"" + term + "\" is not stream, device or a span such as 1h");
      }
    }
    return new Grouping(terms.contains("stream"), terms.contains("device"), span);
  }

  /** The group of the window at {@code place}. */
  public Key keyOf(Label label, String place) {
    if (spanNanos > 0 && label.start() == Event.NO_TIME) {
      throw new InputException(
          place + ": the window has no start, so it cannot be grouped by time");
    }
    return new Key(
        spanNanos == 0 ? 0 : Math.floorDiv(label.start(), spanNanos),
        byStream ? Objects.toString(label.stream(), "") : "",
        byDevice ? Objects.toString(label.device(), "") : "");
  }
}
