package dev.thimble.sim.plot;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** A union of spans of time. */
final class Stretches {
  private final TreeMap<Long, Long> ends = new TreeMap<>();

  /** Adds a span, and joins it to those that are at most {@code slack} nanoseconds away. */
  void add(long start, long end, double slack) {
    long from = start;
    long to = end;
    Map.Entry<Long, Long> before = ends.floorEntry(start);
    if (before != null && (double) start - before.getValue() <= slack) {
      from = before.getKey();
    }
    for (Map.Entry<Long, Long> next;
        (next = ends.ceilingEntry(from)) != null && (double) next.getKey() - to <= slack; ) {
      to = Math.max(to, next.getValue());
      ends.remove(next.getKey());
    }
    ends.put(from, to);
  }

  /** The end of the last span. There must be one. */
  long end() {
    return ends.lastEntry().getValue();
  }

  /** The spans in order, each a start and an end. */
  List<long[]> spans() {
    return ends.entrySet().stream().map(end -> new long[] {end.getKey(), end.getValue()}).toList();
  }

  /** The spans between those. */
  List<long[]> holes() {
    List<long[]> spans = spans();
    return IntStream.range(1, spans.size())
        .mapToObj(i -> new long[] {spans.get(i - 1)[1], spans.get(i)[0]})
        .toList();
  }
}
