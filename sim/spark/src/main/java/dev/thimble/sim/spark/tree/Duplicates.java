package dev.thimble.sim.spark.tree;

import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.Printable;
import dev.thimble.sim.fleet.MergeWarnings;
import dev.thimble.sim.fleet.SeenWindows;
import dev.thimble.sim.fleet.WindowIdentity;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;
import scala.Tuple2;

/**
 * Removes windows that were given twice, by a shuffle of their ids. Those of one id are judged in
 * order, so what is dropped or refused is what one pass over all files would.
 */
public final class Duplicates {
  private Duplicates() {}

  /** A window of the input, which stands for {@code parts} ids. */
  private record Holder(long position, String place, String description, int parts, boolean partial)
      implements Serializable {}

  /** One of those ids, with the digest of the window that has it. */
  private record Claim(Holder holder, long digest) implements Serializable {}

  /** A holder of ids that came before it; {@code known} of its parts are repeats. */
  private record Clash(Holder holder, int known) implements Serializable {
    Clash plus(Clash other) {
      return new Clash(holder, known + other.known);
    }

    Clash earlier(Clash other) {
      return holder.position <= other.holder.position ? this : other;
    }
  }

  /** The windows that are new. A merge that is only partly new is an InputException. */
  public static JavaRDD<PackedWindow> remove(
      JavaRDD<PackedWindow> windows, int partitions, Consumer<String> warn) {
    JavaPairRDD<Long, Clash> clashes =
        windows
            .flatMapToPair(Duplicates::claimsOf)
            .groupByKey(partitions)
            .flatMapToPair(id -> clashesOf(id._1(), id._2()))
            .reduceByKey(Clash::plus, partitions);
    if (clashes.count() == 0) {
      return windows;
    }
    JavaPairRDD<Long, Clash> repeats = clashes.filter(clash -> clash._2().known() > 0);
    JavaRDD<Clash> partly =
        repeats.values().filter(clash -> clash.known() < clash.holder().parts());
    if (partly.count() > 0) {
      Clash first = partly.reduce(Clash::earlier);
      throw new InputException(
          Printable.of(MergeWarnings.partlyKnown(first.holder().place(), first.known())));
    }
    tell(repeats.values(), MergeWarnings::repeats, warn);
    tell(clashes.values().filter(clash -> clash.known() == 0), MergeWarnings::sameId, warn);
    return windows
        .keyBy(PackedWindow::position)
        .leftOuterJoin(repeats, partitions)
        .values()
        .filter(pair -> !pair._2().isPresent())
        .map(Tuple2::_1)
        .persist(StorageLevel.DISK_ONLY());
  }

  private static void tell(
      JavaRDD<Clash> clashes, BiFunction<Long, String, String> wording, Consumer<String> warn) {
    long count = clashes.count();
    if (count > 0) {
      warn.accept(wording.apply(count, clashes.reduce(Clash::earlier).holder().description()));
    }
  }

  private static Iterator<Tuple2<String, Claim>> claimsOf(PackedWindow window) {
    Summary summary = window.summary();
    List<Label.Part> parts = WindowIdentity.partsOf(summary);
    Holder holder =
        new Holder(
            window.position(),
            window.place(),
            WindowIdentity.describe(summary.label(), window.place()),
            parts.size(),
            WindowIdentity.isPartial(summary.label()));
    return parts.stream()
        .map(part -> new Tuple2<>(part.id(), new Claim(holder, part.digest())))
        .iterator();
  }

  private static Iterator<Tuple2<Long, Clash>> clashesOf(String id, Iterable<Claim> claims) {
    Map<Long, List<Claim>> byHolder = new TreeMap<>();
    for (Claim claim : claims) {
      byHolder.computeIfAbsent(claim.holder().position(), unused -> new ArrayList<>()).add(claim);
    }
    SeenWindows seen = new SeenWindows();
    List<Tuple2<Long, Clash>> clashes = new ArrayList<>();
    // A merge can hold two windows with one id, and they are no clash with each other.
    for (List<Claim> held : byHolder.values()) {
      List<Label.Part> fresh = new ArrayList<>();
      for (Claim claim : held) {
        Label.Part part = new Label.Part(id, 0, claim.digest());
        SeenWindows.Verdict verdict = seen.judge(part, claim.holder().partial());
        boolean repeat = verdict == SeenWindows.Verdict.REPEAT;
        if (verdict != SeenWindows.Verdict.NEW) {
          clashes.add(
              new Tuple2<>(claim.holder().position(), new Clash(claim.holder(), repeat ? 1 : 0)));
        }
        if (!repeat) {
          fresh.add(part);
        }
      }
      fresh.forEach(seen::add);
    }
    return clashes.iterator();
  }
}
