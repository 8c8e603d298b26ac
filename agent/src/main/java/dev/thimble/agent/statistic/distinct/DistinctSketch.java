package dev.thimble.agent.statistic.distinct;

import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.ByteWriter;
import dev.thimble.core.estimate.Bounded;
import dev.thimble.core.estimate.DistinctCount;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The different values of one field in closed windows. Immutable.
 *
 * <p>A fitted window may have few registers, and merging those would blur all other windows too. So
 * windows are merged only with others of their precision. An answer joins the finer parts, and
 * allows that each event of the coarser ones was new.
 */
final class DistinctSketch {
  // By precision: the registers, or the most there can be for a count that is still exact.
  private final TreeMap<Integer, Part> parts = new TreeMap<>();

  /** The saved count of windows that had so many events. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Part(long events, byte[] saved) {
    DistinctCount count() {
      DistinctCount count = new DistinctCount();
      try {
        count.restore(ByteBuffer.wrap(saved));
      } catch (BufferUnderflowException e) {
        throw new IllegalArgumentException("its distinct count ends early", e);
      }
      return count;
    }
  }

  private DistinctSketch() {}

  static DistinctSketch of(DistinctCount count, long events) {
    DistinctSketch sketch = new DistinctSketch();
    sketch.add(count, events);
    return sketch;
  }

  // May change the count, but only if the sketch has a part already.
  private void add(DistinctCount count, long events) {
    int precision = count.isExact() ? DistinctCount.MAX_REGISTERS : count.registers();
    Part earlier = parts.get(precision);
    if (earlier != null) {
      count.merge(earlier.count());
    }
    ByteBuffer bytes = ByteBuffer.allocate(count.savedBytes());
    count.save(bytes);
    long all = events + (earlier == null ? 0 : earlier.events());
    ByteReader.require(all >= 0, "its distinct count passes 2^63 events");
    parts.put(precision, new Part(all, Arrays.copyOf(bytes.array(), bytes.position())));
  }

  DistinctSketch merge(DistinctSketch other) {
    DistinctSketch both = new DistinctSketch();
    both.parts.putAll(parts);
    for (Part part : other.parts.values()) {
      both.add(part.count(), part.events());
    }
    return both;
  }

  /** With its longest part folded to half its bytes or so; null if none can be folded. */
  @Nullable DistinctSketch shrink() {
    int precision = 0;
    int longest = Short.BYTES + DistinctCount.MIN_REGISTERS;
    for (int next : parts.keySet()) {
      int length = Objects.requireNonNull(parts.get(next)).saved().length;
      precision = length > longest ? next : precision;
      longest = Math.max(longest, length);
    }
    if (precision == 0) {
      return null;
    }
    DistinctSketch smaller = new DistinctSketch();
    smaller.parts.putAll(parts);
    Part part = Objects.requireNonNull(smaller.parts.remove(precision));
    DistinctCount count = part.count();
    count.foldTo(longest - Short.BYTES - 1);
    smaller.add(count, part.events());
    return smaller;
  }

  /** The narrowest answer for a result of {@code seen} events with up to {@code ends} keys each. */
  Bounded estimate(long seen, int ends, double confidence) {
    DistinctCount joined = new DistinctCount();
    List<Bounded> answers = new ArrayList<>();
    long left = seen;
    for (Part part : parts.descendingMap().values()) {
      joined.merge(part.count());
      left -= part.events();
      // The narrowest is chosen by looking, so they share the chance of error.
      Bounded found = joined.estimate(1 - (1 - confidence) / parts.size());
      double high = Math.min((double) seen * ends, found.high() + (double) left * ends);
      answers.add(new Bounded(Math.min(high, found.estimate()), Math.min(high, found.low()), high));
    }
    Bounded best = answers.get(0);
    for (Bounded answer : answers) {
      best = answer.high() - answer.low() < best.high() - best.low() ? answer : best;
    }
    return best;
  }

  /** The events that it counted, or a negative number if they overflow. */
  long events() {
    long events = 0;
    for (Part part : parts.values()) {
      events = events < 0 ? events : events + part.events();
    }
    return events;
  }

  long bytes() {
    long bytes = 0;
    for (Part part : parts.values()) {
      bytes += part.saved().length;
    }
    return bytes;
  }

  void write(ByteWriter out) {
    out.count(parts.size());
    for (Part part : parts.values()) {
      out.count(part.events()).block(part.saved());
    }
  }

  static DistinctSketch read(ByteReader in) {
    DistinctSketch sketch = new DistinctSketch();
    for (long left = in.count(in.remaining()); left > 0; left--) {
      Part part = new Part(in.count(Long.MAX_VALUE), in.block());
      sketch.add(part.count(), part.events());
    }
    ByteReader.require(!sketch.parts.isEmpty(), "its distinct count is empty");
    return sketch;
  }
}
