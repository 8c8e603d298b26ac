package dev.thimble.sim.spark.tree;

import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.window.WindowIds;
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

/** Warns of windows that should agree and do not: in their run for a seed, or in their name. */
public final class Mismatches {
  private static final long UNKNOWN_SEED = 0;

  private Mismatches() {}

  /** What a window says. {@code stated} is false if that is only inferred. */
  private record Witness(long position, String place, String value, boolean stated)
      implements Serializable {}

  /** The first witness, and the first that says otherwise. */
  private record Dispute(Witness first, @Nullable Witness other) implements Serializable {
    private static final Comparator<Witness> ORDER =
        Comparator.comparingLong(Witness::position).thenComparing(Witness::value);

    static Dispute of(PackedWindow window, String value, boolean stated) {
      return new Dispute(new Witness(window.position(), window.place(), value, stated), null);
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

  private interface Wording extends Serializable {
    String of(Witness first, Witness other);
  }

  /** Tells of the first two windows that drew the same bits in different runs. */
  public static void ofSeeds(JavaRDD<PackedWindow> windows, int partitions, Consumer<String> warn) {
    Wording wording =
        (first, other) -> MergeWarnings.sameSeed(first.place(), other.place(), other.stated());
    tellFirst(windows, Mismatches::seedsOf, wording, partitions, warn);
  }

  /** Tells of the first window whose stream or column is not that of its group. */
  public static void ofNames(JavaRDD<PackedWindow> windows, int partitions, Consumer<String> warn) {
    Wording wording =
        (first, other) ->
            MergeWarnings.otherName(other.place(), other.value(), first.value(), other.stated());
    tellFirst(windows, Mismatches::namesOf, wording, partitions, warn);
  }

  private static void tellFirst(
      JavaRDD<PackedWindow> windows,
      PairFlatMapFunction<PackedWindow, Long, Dispute> statements,
      Wording wording,
      int partitions,
      Consumer<String> warn) {
    windows
        .flatMapToPair(statements)
        .reduceByKey(Dispute::plus, partitions)
        .values()
        .filter(dispute -> dispute.other() != null)
        .map(
            dispute -> {
              Witness other = Objects.requireNonNull(dispute.other());
              return new Diagnostic(
                  Diagnostic.Kind.WARNING, other.position(), wording.of(dispute.first(), other));
            })
        .takeOrdered(1)
        .forEach(note -> warn.accept(note.text()));
  }

  private static Iterator<Tuple2<Long, Dispute>> seedsOf(PackedWindow window) {
    Label label = window.label();
    if (WindowIdentity.hasUnknownSeed(label)) {
      String file = Long.toString(TaskOutput.fileOf(window.position()));
      return List.of(new Tuple2<>(UNKNOWN_SEED, Dispute.of(window, file, false))).iterator();
    }
    return WindowIdentity.partsOf(label).stream()
        .filter(part -> part.seedTag() != 0)
        .map(
            part ->
                new Tuple2<>(part.seedTag(), Dispute.of(window, WindowIds.runOf(part.id()), true)))
        .iterator();
  }

  private static Iterator<Tuple2<Long, Dispute>> namesOf(PackedWindow window) {
    Summary summary = window.summary();
    long group = new Node(window.group(), 0, 0).digest();
    boolean isStream = summary.label().stream() != null;
    return Stream.ofNullable(WindowIdentity.nameOf(summary))
        .map(name -> new Tuple2<>(group, Dispute.of(window, name, isStream)))
        .iterator();
  }
}
