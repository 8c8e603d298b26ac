package dev.thimble.agent.window.series;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.statistic.Accumulator;
import dev.thimble.agent.statistic.SeriesPlan;
import dev.thimble.agent.statistic.Statistic;
import dev.thimble.agent.statistic.Stats;
import dev.thimble.core.bits.Resumable;
import dev.thimble.core.codec.ByteReader;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The accumulator of every statistic that applies to one series, driven as one. */
final class Accumulators implements Resumable {
  private static final int SECTION_HEADER = 1 + Integer.BYTES;

  private final Statistic[] statistics;
  private final Accumulator[] parts;
  // A bit for each part that missed events, since the checkpoint of this window did not have it.
  private int incomplete;
  private double min = Double.POSITIVE_INFINITY;
  private double max = Double.NEGATIVE_INFINITY;

  Accumulators(SeriesPlan series, List<Statistic> wanted) {
    List<Statistic> applied = new ArrayList<>();
    List<Accumulator> opened = new ArrayList<>();
    for (Statistic statistic : wanted) {
      Accumulator part = statistic.open(series);
      if (part != null) {
        applied.add(statistic);
        opened.add(part);
      }
    }
    statistics = applied.toArray(new Statistic[0]);
    parts = opened.toArray(new Accumulator[0]);
  }

  /** Counts an event, and says whether it is a new minimum or maximum after others. */
  boolean add(Event event, long index) {
    double value = event.value();
    for (Accumulator part : parts) {
      part.add(event, value, index);
    }
    if (value >= min && value <= max) {
      return false;
    }
    min = Math.min(min, value);
    max = Math.max(max, value);
    return index > 0;
  }

  /** How many of these values, from the first on, can be counted without their events. */
  int countable(double[] values, int from, int most) {
    int count = most;
    for (Accumulator part : parts) {
      count = part.countable(values, from, count);
    }
    return Accumulator.countWithin(min, max, values, from, count);
  }

  void addAll(double[] values, int from, int to) {
    for (Accumulator part : parts) {
      part.addAll(values, from, to);
    }
  }

  /** What was counted of at least one event. */
  Stats close(Timeline timeline) {
    Stats stats = Stats.NONE;
    for (int i = 0; i < parts.length; i++) {
      stats = isComplete(i) ? stats.with(parts[i].close(timeline)) : stats;
    }
    return stats;
  }

  void reset() {
    for (Accumulator part : parts) {
      part.reset();
    }
    incomplete = 0;
    min = Double.POSITIVE_INFINITY;
    max = Double.NEGATIVE_INFINITY;
  }

  long bitsOf(Statistic statistic) {
    int place = Arrays.asList(statistics).indexOf(statistic);
    return place < 0 ? 0 : parts[place].stateBits();
  }

  @Override
  public long stateBits() {
    long bits = Integer.SIZE + 2 * Double.SIZE;
    for (Accumulator part : parts) {
      bits += part.stateBits();
    }
    return bits;
  }

  @Override
  public int savedBytes() {
    int bytes = 2 * Double.BYTES + 1;
    for (Accumulator part : parts) {
      bytes = Math.addExact(bytes, SECTION_HEADER + part.savedBytes());
    }
    return bytes;
  }

  /**
   * Writes the range; a byte of tag, an int of length and the state of each part; and a tag of 0.
   */
  @Override
  public void save(ByteBuffer out) {
    out.putDouble(min).putDouble(max);
    for (int i = 0; i < parts.length; i++) {
      if (isComplete(i)) {
        int start = out.put((byte) statistics[i].section()).putInt(0).position();
        parts[i].save(out);
        out.putInt(start - Integer.BYTES, out.position() - start);
      }
    }
    out.put((byte) 0);
  }

  @Override
  public void restore(ByteBuffer in) {
    min = in.getDouble();
    max = in.getDouble();
    incomplete = -1;
    for (int tag = in.get(); tag != 0; tag = in.get()) {
      int length = in.getInt();
      ByteReader.require(length >= 0 && length <= in.remaining(), "it ends early");
      for (int i = 0; i < parts.length; i++) {
        if (statistics[i].section() == tag) {
          parts[i].restore(in.slice(in.position(), length));
          incomplete &= ~(1 << i);
        }
      }
      in.position(in.position() + length);
    }
  }

  private boolean isComplete(int part) {
    return (incomplete >> part & 1) == 0;
  }
}
