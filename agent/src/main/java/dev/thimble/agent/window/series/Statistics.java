package dev.thimble.agent.window.series;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.Flow;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.query.Query;
import dev.thimble.agent.summary.Stats;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.core.bits.Resumable;
import dev.thimble.core.estimate.Census;
import dev.thimble.core.estimate.Moments;
import dev.thimble.core.stream.SamplerKind;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Counts what can be counted of every event: sums, extremes, the census, and declared fractions.
 */
final class Statistics implements Resumable {
  private final Moments moments = new Moments();
  private final @Nullable Census census;
  private final @Nullable ExtremeEvents lowest;
  private final @Nullable ExtremeEvents highest;
  private final int extremes;
  private final Query[] fractions;
  private final long[] matches;
  private final Flow flow = new Flow();
  private final boolean needsFlow;
  private double last;
  private double min = Double.POSITIVE_INFINITY;
  private double max = Double.NEGATIVE_INFINITY;

  Statistics(SampleSpec spec, EventShape shape) {
    census = spec.bins() == 0 ? null : new Census(spec.bins());
    extremes = spec.extremes();
    lowest = extremes == 0 ? null : new ExtremeEvents(spec, shape, 1);
    highest = extremes == 0 ? null : new ExtremeEvents(spec, shape, -1);
    // Other samplers answer about weight, recent events or distinct values, which no count gives.
    boolean countable =
        spec.kind().hasSlots() && spec.kind() != SamplerKind.SLIDING && !spec.weighted();
    fractions = countable ? spec.fractions().toArray(new Query[0]) : new Query[0];
    matches = new long[fractions.length];
    needsFlow = spec.questions().fractionsNeedFlow();
  }

  /** Counts an event, and says whether it lies beyond all those before it. */
  boolean add(Event event) {
    double value = event.value();
    long index = moments.count();
    moments.add(value);
    last = value;
    if (census != null) {
      census.add(value);
    }
    if (lowest != null && highest != null) {
      lowest.offer(event, value, index);
      highest.offer(event, value, index);
    }
    if (fractions.length > 0) {
      countMatches(event, value);
    }
    if (value >= min && value <= max) {
      return false;
    }
    min = Math.min(min, value);
    max = Math.max(max, value);
    return index > 0;
  }

  /** How many of these values, from the first on, would be no extreme. */
  int ordinary(double[] values, int from, int most) {
    double low = lowest == null ? min : lowest.bar();
    double high = highest == null ? max : highest.bar();
    int count = 0;
    while (count < most && values[from + count] >= low && values[from + count] <= high) {
      count++;
    }
    return count;
  }

  /** Counts {@link #ordinary} values of events that have no flow, exactly as {@link #add} would. */
  void addOrdinary(double[] values, int from, int to) {
    for (int at = from; at < to; at++) {
      moments.add(values[at]);
      if (census != null) {
        census.add(values[at]);
      }
    }
    for (int i = 0; i < fractions.length; i++) {
      for (int at = from; at < to; at++) {
        matches[i] += fractions[i].matches(values[at], 1, flow) ? 1 : 0;
      }
    }
    last = values[to - 1];
  }

  private void countMatches(Event event, double value) {
    if (needsFlow) {
      event.flow(flow);
    }
    for (int i = 0; i < fractions.length; i++) {
      matches[i] += fractions[i].matches(value, 1, flow) ? 1 : 0;
    }
  }

  /** Events counted since the window began. */
  long count() {
    return moments.count();
  }

  /** The stats of at least one event. */
  Stats stats(Timeline timeline) {
    Map<String, Long> counted = new LinkedHashMap<>();
    for (int i = 0; i < fractions.length; i++) {
      counted.put(fractions[i].key(), matches[i]);
    }
    return new Stats(
        Stats.Sums.of(moments),
        last,
        lowest == null || highest == null
            ? null
            : new Stats.Extremes(extremes, lowest.items(timeline), highest.items(timeline)),
        census == null ? null : census.snapshot(),
        counted);
  }

  void reset() {
    moments.reset();
    if (census != null) {
      census.reset();
    }
    if (lowest != null && highest != null) {
      lowest.reset();
      highest.reset();
    }
    Arrays.fill(matches, 0);
    min = Double.POSITIVE_INFINITY;
    max = Double.NEGATIVE_INFINITY;
  }

  long censusBits() {
    return census == null ? 0 : census.stateBits();
  }

  @Override
  public long stateBits() {
    long bits = (3L + Flow.WORDS + matches.length) * Long.SIZE + Integer.SIZE + Byte.SIZE;
    for (Resumable part : parts()) {
      bits += part.stateBits();
    }
    return bits;
  }

  @Override
  public int savedBytes() {
    int bytes = (3 + matches.length) * Long.BYTES;
    for (Resumable part : parts()) {
      bytes += part.savedBytes();
    }
    return bytes;
  }

  @Override
  public void save(ByteBuffer out) {
    out.putDouble(last).putDouble(min).putDouble(max);
    for (long count : matches) {
      out.putLong(count);
    }
    for (Resumable part : parts()) {
      part.save(out);
    }
  }

  @Override
  public void restore(ByteBuffer in) {
    last = in.getDouble();
    min = in.getDouble();
    max = in.getDouble();
    for (int i = 0; i < matches.length; i++) {
      matches[i] = in.getLong();
    }
    for (Resumable part : parts()) {
      part.restore(in);
    }
  }

  private List<Resumable> parts() {
    List<Resumable> parts = new ArrayList<>();
    for (Resumable part : new Resumable[] {moments, census, lowest, highest}) {
      if (part != null) {
        parts.add(part);
      }
    }
    return parts;
  }
}
