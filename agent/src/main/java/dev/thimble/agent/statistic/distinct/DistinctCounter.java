package dev.thimble.agent.statistic.distinct;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.Flow;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.event.anonymous.AddressKey;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.query.TalkerField;
import dev.thimble.agent.statistic.Accumulator;
import dev.thimble.agent.statistic.Counted;
import dev.thimble.core.estimate.DistinctCount;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Counts the different values of each field of {@code count_distinct} in an open window. */
final class DistinctCounter implements Accumulator {
  // Beyond this a double may have rounded an id, so the event must be asked.
  private static final double LARGEST_EXACT = 0x1p53 - 1;

  private final TalkerField[] fields;
  private final DistinctCount[] counts;
  private final long[][] keys;
  private final @Nullable AddressKey secret;
  private final boolean needsFlow;
  private final Flow flow = new Flow();
  private long events;
  // Whether this window began under another key, so that its hashes of addresses mean nothing.
  private boolean mixesKeys;

  private DistinctCounter(Questions asked) {
    fields = new TalkerField[asked.distinct().size()];
    counts = new DistinctCount[fields.length];
    keys = new long[fields.length][];
    boolean any = false;
    for (int i = 0; i < fields.length; i++) {
      fields[i] = TalkerField.of(asked.distinct().get(i));
      counts[i] = new DistinctCount();
      keys[i] = new long[fields[i].keyWords()];
      any |= fields[i] != TalkerField.VALUE;
    }
    needsFlow = any;
    secret = asked.addressKey();
  }

  // Gives the interface, so that the JVM need not load this class to verify the caller.
  static Accumulator open(Questions asked) {
    return new DistinctCounter(asked);
  }

  @Override
  public void add(Event event, double value, long index) {
    if (needsFlow) {
      event.flow(flow);
    }
    events++;
    for (int i = 0; i < fields.length; i++) {
      if (fields[i] == TalkerField.VALUE) {
        counts[i].add(event.isWhole() ? event.wholeValue() : Double.doubleToLongBits(value));
      } else {
        addKeys(fields[i], keys[i], counts[i]);
      }
    }
  }

  private void addKeys(TalkerField field, long[] key, DistinctCount count) {
    for (int end = 0; end < field.ends(); end++) {
      if (!field.key(flow, 0, end, key)) {
        continue;
      }
      if (secret != null && field.hasAddresses()) {
        count.addHash(secret.hash(key));
      } else {
        count.add(key);
      }
    }
  }

  @Override
  public int countable(double[] values, int from, int most) {
    return needsFlow
        ? 0
        : Accumulator.countWithin(-LARGEST_EXACT, LARGEST_EXACT, values, from, most);
  }

  // No field needs a flow, so the only one is the value.
  @Override
  public void addAll(double[] values, int from, int to) {
    events += to - from;
    for (int at = from; at < to; at++) {
      double value = values[at];
      counts[0].add(value == Math.rint(value) ? (long) value : Double.doubleToLongBits(value));
    }
  }

  @Override
  public @Nullable Counted close(Timeline timeline) {
    Map<String, DistinctSketch> sketches = new LinkedHashMap<>();
    for (int i = 0; i < fields.length; i++) {
      if (!(mixesKeys && fields[i].hasAddresses())) {
        sketches.put(fields[i].label(), DistinctSketch.of(counts[i], events));
      }
    }
    return DistinctSketches.of(sketches, secret != null);
  }

  @Override
  public void reset() {
    for (DistinctCount count : counts) {
      count.reset();
    }
    events = 0;
    mixesKeys = false;
  }

  @Override
  public long stateBits() {
    long bits = (Flow.WORDS + 1) * Long.SIZE + 2 * Byte.SIZE;
    for (int i = 0; i < fields.length; i++) {
      bits += counts[i].stateBits() + (long) keys[i].length * Long.SIZE;
    }
    return bits;
  }

  @Override
  public int savedBytes() {
    return 2 * Long.BYTES + 1 + counts.length * counts[0].savedBytes();
  }

  @Override
  public void save(ByteBuffer out) {
    out.putLong(events).putLong(keyMark()).put((byte) (mixesKeys ? 1 : 0));
    for (DistinctCount count : counts) {
      count.save(out);
    }
  }

  @Override
  public void restore(ByteBuffer in) {
    events = in.getLong();
    long savedMark = in.getLong();
    mixesKeys = in.get() != 0 || savedMark != keyMark();
    for (DistinctCount count : counts) {
      count.restore(in);
    }
  }

  private long keyMark() {
    return secret == null ? 0 : secret.hash(new long[0]);
  }
}
