package dev.thimble.sim.spark.tree;

import dev.thimble.agent.summary.merge.Merger;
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
 * Merges windows into one for each group. The tree's shape follows from the files' numbers alone, a
 * node takes its children in the order of their positions, and it draws from its own stream of the
 * seed. So neither partitions, executors, timing nor retries can change a result.
 *
 * @param seed the job's
 * @param size as for a {@link Merger}
 * @param keepsIds whether results list the windows in them
 * @param asked what is asked of the results
 */
public record MergeTree(long seed, int size, boolean keepsIds, PackedQuestions asked)
    implements Serializable {
  /** The children of a node. */
  public static final int FAN_IN = 16;

  /**
   * Merges windows from this many files. The lowest nodes span {@code leafSpan} files: 1 if a file
   * may give a group many windows, else {@link #FAN_IN}. A refusal is an InputException.
   */
  public JavaRDD<PackedWindow> merge(
      JavaRDD<PackedWindow> windows,
      int files,
      int leafSpan,
      int partitions,
      Consumer<String> warn) {
    JavaRDD<PackedWindow> merged = windows;
    for (long span = leafSpan; ; span *= FAN_IN) {
      JavaRDD<TaskOutput> level = level(merged, span, partitions).persist(StorageLevel.DISK_ONLY());
      Diagnostic.tell(TaskOutput.only(Diagnostic.class, level), warn);
      merged = TaskOutput.only(PackedWindow.class, level);
      if (span >= files) {
        return merged;
      }
    }
  }

  // The shuffle sorts on disk, so a task holds one merged sample however many children it has.
  private JavaRDD<TaskOutput> level(JavaRDD<PackedWindow> merged, long span, int partitions) {
    return merged
        .keyBy(packed -> new Child(Node.above(packed, span), packed.position()))
        .repartitionAndSortWithinPartitions(new ByNode(partitions))
        .mapPartitions(NodeMerges::new);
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
  private final class NodeMerges implements Iterator<TaskOutput> {
    private final Iterator<Tuple2<Child, PackedWindow>> children;
    private @Nullable Tuple2<Child, PackedWindow> ahead;

    NodeMerges(Iterator<Tuple2<Child, PackedWindow>> children) {
      this.children = children;
      advance();
    }

    @Override
    public boolean hasNext() {
      return ahead != null;
    }

    @Override
    public TaskOutput next() {
      if (ahead == null) {
        throw new NoSuchElementException();
      }
      Node node = ahead._1().parent();
      NodeMerge fold = new NodeMerge(MergeTree.this, node, ahead._2());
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
