package dev.thimble.sim.plot;

import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * Holds the most important things that fit some bytes of the page. When it is full, the lowest tier
 * gives way. Within a tier the fullest group does, and gives up the thing with its lowest score.
 */
final class Shelf<T> {
  private final long capacity;
  private final Map<Object, Group<T>> groups = new HashMap<>();
  private final TreeSet<Group<T>> firstToGiveWay =
      new TreeSet<>(
          Comparator.<Group<T>>comparingInt(group -> group.tier)
              .thenComparingLong(group -> -group.bytes)
              .thenComparingInt(group -> group.number));
  private long bytes;

  private record Held<T>(T thing, double score, long bytes) {}

  private static final class Group<T> {
    final PriorityQueue<Held<T>> held =
        new PriorityQueue<>(Comparator.comparingDouble(Held::score));
    final int tier;
    final int number;
    long bytes;

    Group(int tier, int number) {
      this.tier = tier;
      this.number = number;
    }
  }

  Shelf(long capacity) {
    this.capacity = capacity;
  }

  /** Offers a thing to the group with this name, all of whose things have one tier. */
  void add(Object name, int tier, double score, long size, T thing) {
    if (size > capacity) {
      return;
    }
    Group<T> group = groups.computeIfAbsent(name, unused -> new Group<>(tier, groups.size()));
    group.held.add(new Held<>(thing, score, size));
    resize(group, size);
    while (bytes > capacity) {
      Group<T> fullest = firstToGiveWay.first();
      resize(fullest, -fullest.held.remove().bytes());
    }
  }

  /** What is left of a group, in no order. */
  Stream<T> of(Object name) {
    return Stream.ofNullable(groups.get(name))
        .flatMap(group -> group.held.stream())
        .map(Held::thing);
  }

  /** What is left of all. */
  Stream<T> all() {
    return groups.keySet().stream().flatMap(this::of);
  }

  private void resize(Group<T> group, long by) {
    firstToGiveWay.remove(group);
    group.bytes += by;
    bytes += by;
    if (!group.held.isEmpty()) {
      firstToGiveWay.add(group);
    }
  }
}
