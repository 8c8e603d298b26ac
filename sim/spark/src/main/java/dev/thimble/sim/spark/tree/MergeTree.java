package dev.thimble.sim.spark.tree;

import dev.thimble.agent.summary.Merger;
import java.io.Serializable;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.function.Consumer;
import org.apache.spark.Partitioner;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * Merges pieces into one for each group. The tree's shape follows from the files' numbers alone, a
 * node takes its children in the order of their positions, and it draws from its own stream of the
 * seed. So neither partitions, executors, timing nor retries can change a result.
 *
 * @param seed the job's
 * @param size as for a {@link Merger}
 * @param keepsIds whether results list the windows in them
 */
public record MergeTree(long seed, int size, boolean keepsIds) implements Serializable {
  /** The children of a node. */
  public static final int FAN_IN = 16;

  /**
   * Merges pieces from this many files. The lowest nodes span {@code leafSpan} files: 1 if a file
   * may give a group many windows, else {@link #FAN_IN}. A refusal is an InputException.
   */
  public JavaRDD<Piece> merge(
      JavaRDD<Piece> windows, int files, int leafSpan, int partitions, Consumer<String> warn) {
    JavaRDD<Piece> pieces = windows;
    for (long span = leafSpan; ; span *= FAN_IN) {
      JavaRDD<Entry> level = level(pieces, span, partitions).persist(StorageLevel.DISK_ONLY());
      Note.tell(Entry.only(Note.class, level), warn);
      pieces = Entry.only(Piece.class, level);
      if (span >= files) {
        return pieces;
      }
    }
  }

  // The shuffle sorts on disk, so a task holds one merged sample however many children it has.
  private JavaRDD<Entry> level(JavaRDD<Piece> pieces, long span, int partitions) {
    return pieces
        .keyBy(piece -> new Child(Node.above(piece, span), piece.position()))
        .repartitionAndSortWithinPartitions(new ByNode(partitions))
        .mapPartitions(Folds::new);
  }

  private record Child(Node parent, long position) implements Comparable<Child>, Serializable {
    @Override
    public int compareTo(Child other) {
      int order = parent.compareTo(other.parent);
      return order != 0 ? order : Long.compare(position, other.position);
    }
  }

  private static final class ByNode extends Partitioner {
    private static final long serialVersionUID = 1L;

    private final int partitions;

    ByNode(int partitions) {
      this.partitions = partitions;
    }

    @Override
    public int numPartitions() {
      return partitions;
    }

    @Override
    public int getPartition(Object key) {
      return Math.floorMod(((Child) key).parent().digest(), partitions);
    }
  }

  /** Gives one entry for each run of children that have the same parent. */
  private final class Folds implements Iterator<Entry> {
    private final Iterator<Tuple2<Child, Piece>> children;
    private @Nullable Tuple2<Child, Piece> ahead;

    Folds(Iterator<Tuple2<Child, Piece>> children) {
      this.children = children;
      advance();
    }

    @Override
    public boolean hasNext() {
      return ahead != null;
    }

    @Override
    public Entry next() {
      if (ahead == null) {
        throw new NoSuchElementException();
      }
      Node node = ahead._1().parent();
      Fold fold = new Fold(MergeTree.this, node, ahead._2());
      for (; ahead != null && ahead._1().parent().equals(node); advance()) {
        fold.add(ahead._2());
      }
      return fold.result();
    }

    private void advance() {
      ahead = children.hasNext() ? children.next() : null;
    }
  }
}
