package dev.thimble.agent.output;

import dev.thimble.agent.summary.Report;
import dev.thimble.agent.summary.Series;
import dev.thimble.agent.support.Clock;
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
  // The results of one window arrive one after another, within this time.
  private static final long ARRIVAL_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final long SLACK_NANOS = TimeUnit.SECONDS.toNanos(2);

  private final Status status;
  private final Clock clock;
  private final Map<String, StreamResults<T>> streams = new LinkedHashMap<>();

  /**
   * One series.
   *
   * @param series its names
   * @param value what was kept of its last result
   * @param current whether that may be shown as the present value
   */
  public record Latest<T>(Series series, T value, boolean current) {}

  private static final class Slot<T> {
    final T value;
    final long window;
    final long arrived;
    boolean interrupted;

    Slot(T value, long window, long arrived) {
      this.value = value;
      this.window = window;
      this.arrived = arrived;
    }
  }

  private static final class StreamResults<T> {
    final long lifetime;
    final Map<Series, Slot<T>> slots = new LinkedHashMap<>();
    long window;
    long end;
    long firstArrived;

    StreamResults(long lifetime) {
      this.lifetime = lifetime;
    }
  }

  /**
   * For the streams of this agent. Results of others, which an earlier run left, are never shown.
   */
  public LatestResults(OutputContext context, Clock clock) {
    status = context.status();
    this.clock = clock;
    for (StreamInfo stream : context.streams()) {
      long span = Math.min(stream.rule().nanos(), Long.MAX_VALUE / 4);
      streams.put(stream.stream(), new StreamResults<>(span == 0 ? 0 : 2 * span + SLACK_NANOS));
    }
  }

  /** The nanoseconds after which a result of the series is overdue; 0 if windows count events. */
  public synchronized long lifetime(Series series) {
    StreamResults<T> stream = streams.get(series.stream());
    return stream == null ? 0 : stream.lifetime;
  }

  /** What is kept for a series, if anything. */
  public synchronized @Nullable T get(Series series) {
    StreamResults<T> stream = streams.get(series.stream());
    Slot<T> slot = stream == null ? null : stream.slots.get(series);
    return slot == null ? null : slot.value;
  }

  /** Keeps this for the window's series. */
  public synchronized void put(Report window, T value) {
    Series series = Series.of(window);
    StreamResults<T> stream = streams.get(series.stream());
    if (stream == null) {
      return;
    }
    long now = clock.monotonic();
    long end = window.summary().label().end();
    Slot<T> before = stream.slots.get(series);
    if (stream.window == 0
        || end != stream.end
        || (before != null && before.window == stream.window)) {
      for (Iterator<Slot<T>> slots = stream.slots.values().iterator(); slots.hasNext(); ) {
        if (slots.next().window < stream.window) {
          slots.remove();
        }
      }
      stream.window++;
      stream.end = end;
      stream.firstArrived = now;
    }
    Slot<T> slot = new Slot<>(value, stream.window, now);
    slot.interrupted = window.summary().label().partial();
    stream.slots.put(series, slot);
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
      for (Map.Entry<Series, Slot<T>> entry : stream.slots.entrySet()) {
        Slot<T> slot = entry.getValue();
        // With no span to judge its age by, what came before an outage stays stale after it.
        slot.interrupted |= isDown && stream.lifetime == 0;
        boolean silent = slot.window < stream.window && now - stream.firstArrived > ARRIVAL_NANOS;
        boolean overdue = stream.lifetime > 0 && now - slot.arrived > stream.lifetime;
        all.add(
            new Latest<>(
                entry.getKey(), slot.value, !(isDown || slot.interrupted || silent || overdue)));
      }
    }
    return all;
  }
}
