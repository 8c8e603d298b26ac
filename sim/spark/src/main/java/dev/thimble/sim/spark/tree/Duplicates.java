package dev.thimble.sim.spark.tree;

import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Label.Part;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.Printable;
import dev.thimble.sim.fleet.MergeWarnings;
import dev.thimble.sim.fleet.WindowIdentity;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.StreamSupport;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;
import scala.Tuple2;

/**
 * Removes windows that were given twice, by a shuffle of their ids. An id belongs to the first
 * window that has it, so what is dropped or refused is what one pass over all files would.
 */
public final class Duplicates {
  private Duplicates() {}

  /** A window, which stands for {@code parts} ids; {@code known} of them came before it. */
  private record Claim(long position, String place, String description, int parts, int known)
      implements Serializable {
    Claim plus(Claim other) {
      return new Claim(position, place, description, parts, known + other.known);
    }

    static Claim earlier(Claim one, Claim other) {
      return one.position <= other.position ? one : other;
    }
  }

  /** The windows that are new. A merge that is only partly new is an InputException. */
  public static JavaRDD<PackedWindow> remove(
      JavaRDD<PackedWindow> windows, int partitions, Consumer<String> warn) {
    JavaPairRDD<Long, Claim> late =
        windows
            .flatMapToPair(Duplicates::claimsOf)
            .groupByKey(partitions)
            .flatMapToPair(id -> afterTheFirst(id._2()))
            .reduceByKey(Claim::plus, partitions);
    long count = late.count();
    if (count == 0) {
      return windows;
    }
    JavaRDD<Claim> partly = late.values().filter(claim -> claim.known() < claim.parts());
    if (partly.count() > 0) {
      Claim first = partly.reduce(Claim::earlier);
      throw new InputException(
          Printable.of(MergeWarnings.partlyKnown(first.place(), first.known())));
    }
    warn.accept(MergeWarnings.repeats(count, late.values().reduce(Claim::earlier).description()));
    return windows
        .keyBy(PackedWindow::position)
        .leftOuterJoin(late, partitions)
        .values()
        .filter(pair -> !pair._2().isPresent())
        .map(Tuple2::_1)
        .persist(StorageLevel.DISK_ONLY());
  }

  private static Iterator<Tuple2<String, Claim>> claimsOf(PackedWindow window) {
    Label label = window.label();
    List<Part> parts = WindowIdentity.partsOf(label);
    String description = WindowIdentity.describe(label, window.place());
    Claim claim = new Claim(window.position(), window.place(), description, parts.size(), 1);
    return parts.stream().map(part -> new Tuple2<>(part.id(), claim)).iterator();
  }

  private static Iterator<Tuple2<Long, Claim>> afterTheFirst(Iterable<Claim> claims) {
    long first =
        StreamSupport.stream(claims.spliterator(), false)
            .mapToLong(Claim::position)
            .min()
            .orElseThrow();
    return StreamSupport.stream(claims.spliterator(), false)
        .filter(claim -> claim.position() > first)
        .map(claim -> new Tuple2<>(claim.position(), claim))
        .iterator();
  }
}
