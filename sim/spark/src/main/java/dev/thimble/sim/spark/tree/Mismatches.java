package dev.thimble.sim.spark.tree;

import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.WindowIds;
import dev.thimble.sim.fleet.MergeWarnings;
import dev.thimble.sim.fleet.WindowIdentity;
import java.io.Serializable;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.PairFlatMapFunction;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/** Warns of windows that should agree and do not: in their run for a seed, or in their names. */
public final class Mismatches {
  private static final String TAGGED = "tagged";
  private static final String UNTAGGED = "untagged";

  private Mismatches() {}

  /** What windows should agree on: a kind of name in one group, or the run that used one seed. */
  private record Topic(String kind, long number) implements Serializable {}

  /** What a window says. */
  private record Witness(long position, String place, String value) implements Serializable {}

  /** The first witness, and the first that says otherwise. */
  private record Dispute(Witness first, @Nullable Witness other) implements Serializable {
    private static final Comparator<Witness> ORDER =
        Comparator.comparingLong(Witness::position).thenComparing(Witness::value);

    static Tuple2<Topic, Dispute> of(String kind, long number, PackedWindow window, String value) {
      Witness witness = new Witness(window.position(), window.place(), value);
      return new Tuple2<>(new Topic(kind, number), new Dispute(witness, null));
    }

    Dispute plus(Dispute more) {
      List<Witness> all =
          Stream.of(first, other, more.first, more.other)
              .filter(Objects::nonNull)
              .sorted(ORDER)
              .toList();
      Witness head = all.get(0);
      return new Dispute(
          head, all.stream().filter(w -> !w.value().equals(head.value())).findFirst().orElse(null));
    }
  }

  /** Two witnesses that differ. */
  private record Mismatch(String kind, Witness first, Witness other) implements Serializable {
    static final Comparator<Mismatch> ORDER =
        Comparator.comparing(Mismatch::other, Dispute.ORDER)
            .thenComparing(Mismatch::first, Dispute.ORDER);

    Mismatch earlier(Mismatch that) {
      return ORDER.compare(this, that) <= 0 ? this : that;
    }
  }

  /**
   * Tells of the first two windows that may have drawn the same bits in different runs. Returns
   * whether any two did for certain.
   */
  public static boolean ofSeeds(
      JavaRDD<PackedWindow> windows, int partitions, Consumer<String> warn) {
    List<Mismatch> found = firstOfEachKind(windows, Mismatches::seedsOf, partitions);
    found.stream()
        .limit(1)
        .map(m -> MergeWarnings.sameSeed(m.first.place(), m.other.place(), m.kind.equals(TAGGED)))
        .forEach(warn);
    return found.stream().anyMatch(mismatch -> mismatch.kind.equals(TAGGED));
  }

  /** Tells of the first window whose stream, column or key is not that of its group. */
  public static void ofNames(JavaRDD<PackedWindow> windows, int partitions, Consumer<String> warn) {
    firstOfEachKind(windows, Mismatches::namesOf, partitions).stream()
        .map(
            m -> MergeWarnings.otherName(m.other.place(), m.other.value(), m.first.value(), m.kind))
        .forEach(warn);
  }

  private static List<Mismatch> firstOfEachKind(
      JavaRDD<PackedWindow> windows,
      PairFlatMapFunction<PackedWindow, Topic, Dispute> statements,
      int partitions) {
    return windows
        .flatMapToPair(statements)
        .reduceByKey(Dispute::plus, partitions)
        .filter(topic -> topic._2().other() != null)
        .map(
            topic ->
                new Mismatch(
                    topic._1().kind(),
                    topic._2().first(),
                    Objects.requireNonNull(topic._2().other())))
        .keyBy(Mismatch::kind)
        .reduceByKey(Mismatch::earlier, 1)
        .values()
        .collect()
        .stream()
        .sorted(Mismatch.ORDER)
        .toList();
  }

  private static Iterator<Tuple2<Topic, Dispute>> seedsOf(PackedWindow window) {
    Summary summary = window.summary();
    if (WindowIdentity.hasUnknownSeed(summary.label())) {
      String file = Long.toString(TaskOutput.fileOf(window.position()));
      return List.of(Dispute.of(UNTAGGED, 0, window, file)).iterator();
    }
    return WindowIdentity.partsOf(summary).stream()
        .filter(part -> part.seedTag() != 0)
        .map(part -> Dispute.of(TAGGED, part.seedTag(), window, WindowIds.runOf(part.id())))
        .iterator();
  }

  private static Iterator<Tuple2<Topic, Dispute>> namesOf(PackedWindow window) {
    long group = window.group().digest(0);
    return WindowIdentity.namesOf(window.summary()).entrySet().stream()
        .map(name -> Dispute.of(name.getKey(), group, window, name.getValue()))
        .iterator();
  }
}
