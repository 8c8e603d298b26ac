package dev.thimble.sim.spark.tree;

import dev.thimble.core.bits.Words;
import dev.thimble.sim.fleet.Grouping;
import java.io.Serializable;
import java.util.Comparator;

/**
 * A node of the merge tree: one group's windows in {@code span} files that follow each other.
 *
 * @param group the result that it leads to
 * @param span the files under each node of its level
 * @param number its place in that level
 */
record Node(Grouping.Key group, long span, long number) implements Comparable<Node>, Serializable {
  private static final Comparator<Node> ORDER =
      Comparator.comparing(Node::group)
          .thenComparingLong(Node::span)
          .thenComparingLong(Node::number);

  static Node above(PackedWindow packed, long span) {
    return new Node(packed.group(), span, TaskOutput.fileOf(packed.position()) / span);
  }

  /** A hash of 64 bits that is the same on every JVM. */
  long digest() {
    return group.digest(Words.mix(Words.mix(span) + number));
  }

  @Override
  public int compareTo(Node other) {
    return ORDER.compare(this, other);
  }
}
