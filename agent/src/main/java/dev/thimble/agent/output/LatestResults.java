package dev.thimble.agent.output;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.WindowIds;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.summary.report.SeriesName;
import dev.thimble.agent.support.Clock;
import dev.thimble.agent.window.spec.WindowRule;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * What is kept of the last result of each series, and whether that still describes the present. It
 * does not while its source is down, after a window without its key, or when the next is overdue.
 * Holds the series of two windows at most. Thread-safe.
 */
public final class LatestResults<T> {
  private static final long SLACK_NANOS = TimeUnit.SECONDS.toNanos(2);
  // A window of a count of events that arrives later than this was left by an earlier run.
  private static final long LONGEST_DELAY = TimeUnit.MINUTES.toNanos(1);

  private final Status status;
  private final Clock clock;
  private final Digest<T> digest;
  private final Map<String, StreamResults<T>> streams = new LinkedHashMap<>();

  /** Makes what is kept of a result. */
  public interface Digest<T> {
    /** It is given what was kept of the one before, if anything. */
    T of(Report result, @Nullable T before);
  }

  /**
   * One series.
   *
   * @param series its names
   * @param value what was kept of its last result
   * @param current whether that may be shown as the present value
   */
  public record Latest<T>(SeriesName series, T value, boolean current) {}

  private static final class Slot<T> {
    final T value;
    final String window;
    final long ended;
    boolean stale;

    Slot(T value, String window, long ended) {
      this.value = value;
      this.window = window;
      this.ended = ended;
    }
  }

  private static final class StreamResults<T> {
    final long lifetime;
    final boolean byEventTime;
    final boolean keyed;
    final Map<SeriesName, Slot<T>> slots = new LinkedHashMap<>();
    String window = "";

    StreamResults(WindowRule rule, boolean keyed) {
      this.keyed = keyed;
      lifetime =
          rule.nanos() == 0 ? 0 : 2 * Math.min(rule.nanos(), Long.MAX_VALUE / 4) + SLACK_NANOS;
      byEventTime = rule.byEventTime();
    }

    void begin(String next) {
      for (Iterator<Slot<T>> all = slots.values().iterator(); all.hasNext(); ) {
        if (!all.next().window.equals(window)) {
          all.remove();
        }
      }
      window = next;
    }
  }

  /**
   * For the streams of this agent. Results of others, which an earlier run left, are never shown.
   */
  public LatestResults(OutputContext context, Clock clock, Digest<T> digest) {
    status = context.status();
    this.clock = clock;
    this.digest = digest;
    for (StreamInfo stream : context.streams()) {
      streams.put(stream.stream(), new StreamResults<>(stream.rule(), stream.keyed()));
    }
  }

  /** The nanoseconds after which a result of the series is overdue; 0 if windows count events. */
  public synchronized long lifetime(SeriesName series) {
    StreamResults<T> stream = streams.get(series.stream());
    return stream == null ? 0 : stream.lifetime;
  }

  /** Takes the results of whole windows. */
  public synchronized void add(List<Report> results) {
    for (Report result : results) {
      SeriesName series = SeriesName.of(result);
      StreamResults<T> stream = streams.get(series.stream());
      if (stream == null) {
        continue;
      }
      Label label = result.summary().label();
      String window = WindowIds.windowOf(String.valueOf(label.id()));
      if (!window.equals(stream.window)) {
        stream.begin(window);
      }
      if (stream.keyed && series.key() == null) {
        continue;
      }
      long age =
          stream.byEventTime || label.end() == Event.NO_TIME
              ? 0
              : Math.max(0, clock.wall() - label.end());
      Slot<T> before = stream.slots.get(series);
      Slot<T> slot =
          new Slot<>(
              digest.of(result, before == null ? null : before.value),
              window,
              clock.monotonic() - age);
      slot.stale = stream.lifetime == 0 && age > LONGEST_DELAY;
      stream.slots.put(series, slot);
    }
  }

  /** Every series. */
  public List<Latest<T>> all() {
    Set<String> down = new HashSet<>();
    for (Status.StreamCounts stream : status.streams()) {
      if (!stream.up()) {
        down.add(stream.name());
      }
    }
    return all(down);
  }

  private synchronized List<Latest<T>> all(Set<String> down) {
    long now = clock.monotonic();
    List<Latest<T>> all = new ArrayList<>();
    for (Map.Entry<String, StreamResults<T>> named : streams.entrySet()) {
      StreamResults<T> stream = named.getValue();
      boolean isDown = down.contains(named.getKey());
      for (Map.Entry<SeriesName, Slot<T>> entry : stream.slots.entrySet()) {
        Slot<T> slot = entry.getValue();
        // With no span to judge its age by, what came before an outage stays stale after it.
        slot.stale |= stream.lifetime == 0 ? isDown : now - slot.ended > stream.lifetime;
        boolean current = !isDown && !slot.stale && slot.window.equals(stream.window);
        all.add(new Latest<>(entry.getKey(), slot.value, current));
      }
    }
    return all;
  }
}
