package dev.thimble.sim.plot;

import dev.thimble.agent.item.Subject;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.query.Talker;
import dev.thimble.agent.query.TalkerField;
import dev.thimble.agent.statistic.Seam;
import dev.thimble.agent.statistic.Statistic;
import dev.thimble.agent.statistic.Stats;
import dev.thimble.agent.statistic.Totals;
import dev.thimble.agent.statistic.distinct.DistinctStatistic;
import dev.thimble.agent.statistic.sums.Sums;
import dev.thimble.agent.statistic.sums.SumsStatistic;
import dev.thimble.agent.statistic.top.TopStatistic;
import dev.thimble.agent.summary.Design;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.json.Payload;
import dev.thimble.agent.summary.json.Published;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.core.estimate.Bounded;
import dev.thimble.sim.fleet.KeyCounts;
import dev.thimble.sim.fleet.PooledEvidence;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The top talkers of all windows of a series. */
final class Talkers {
  static final List<String> FIELDS = List.of("src", "dst", "src_port", "dst_port", "proto", "flow");
  private static final double CONFIDENCE = 1 - (1 - Questions.USUAL.confidence()) / FIELDS.size();

  private final PooledEvidence evidence = new PooledEvidence(List.of(), FIELDS);
  private double pooledMass;
  // The tables and distinct counts that all windows so far had, with their sums.
  private Stats counted = Stats.NONE;
  private Totals totals = new Totals(0, Double.NaN, Double.NaN, false);
  // Of the windows that give no bounds together: summaries, and weighted subsets.
  private final Map<String, KeyCounts> unbounded = new LinkedHashMap<>();

  /**
   * The largest keys of a field.
   *
   * @param talkers largest first
   * @param bounded whether their {@code low} and {@code high} hold
   */
  record Top(List<Talker> talkers, boolean bounded) {}

  void add(Published published) {
    Summary window = published.summary();
    Design design = window.design();
    boolean draws = PooledEvidence.isDraws(window);
    double mass = (double) (draws ? design.population() : window.tally().seen());
    addCounted(window);
    if (mass <= 0) {
      return;
    }
    if (published.payload() != Payload.FULL) {
      published
          .top()
          .forEach(
              (name, talkers) -> amountsOf(name).addShares(talkers, massOf(name, window, mass)));
    } else if (design.subject() == Subject.PACKETS && PooledEvidence.canPool(window)) {
      evidence.add(window);
      pooledMass += mass;
      // In case a later window is a summary, or lacks the table.
      TopStatistic.tablesIn(window.stats())
          .forEach(
              (name, table) -> {
                if (!FIELDS.contains(name)) {
                  double whole = massOf(name, window, mass);
                  amountsOf(name).addShares(table.talkers(Math.round(whole)), whole);
                }
              });
    } else if (design.subject() == Subject.PACKETS) {
      Report report = new Report(window, Questions.USUAL);
      double weight = IntStream.range(0, window.items().size()).mapToDouble(report::massAt).sum();
      FIELDS.forEach(field -> amountsOf(field).addShares(report.top(field), weight));
    }
  }

  private void addCounted(Summary window) {
    Totals more = window.totals();
    if (more.seen() > 0) {
      Stats own = Stats.NONE;
      for (Statistic kept :
          List.of(SumsStatistic.INSTANCE, TopStatistic.INSTANCE, DistinctStatistic.INSTANCE)) {
        own = own.with(window.stats().of(kept));
      }
      counted = totals.seen() == 0 ? own : counted.merge(own, new Seam(totals, more, true));
      totals =
          new Totals(
              totals.seen() + more.seen(),
              Double.NaN,
              Double.NaN,
              totals.fitted() || more.fitted());
    }
  }

  static double massOf(String name, Summary window, double usual) {
    Sums sums = window.stats().get(Sums.class);
    return TalkerField.isByBytes(name) && sums != null ? sums.sum() : usual;
  }

  /** How many different values each field had that all windows counted. */
  Map<String, Bounded> distinct() {
    Map<String, Bounded> counts = new LinkedHashMap<>();
    for (String field : DistinctStatistic.fieldsIn(counted)) {
      counts.put(
          field,
          Objects.requireNonNull(
              DistinctStatistic.count(
                  counted, field, totals.seen(), Questions.USUAL.confidence())));
    }
    return counts;
  }

  /** By field. {@code independent} says whether the windows drew unrelated bits. */
  Map<String, Top> top(boolean independent) {
    Map<String, Top> top = new LinkedHashMap<>();
    Sums sums = counted.get(Sums.class);
    TopStatistic.tablesIn(counted)
        .forEach(
            (name, table) -> {
              long whole =
                  TalkerField.isByBytes(name) && sums != null
                      ? Math.round(sums.sum())
                      : totals.seen();
              top.put(name, new Top(table.talkers(whole), true));
            });
    for (String field :
        Stream.concat(FIELDS.stream(), unbounded.keySet().stream()).distinct().toList()) {
      List<Talker> pooled = evidence.top(field, CONFIDENCE);
      KeyCounts others = unbounded.get(field);
      if (others != null) {
        KeyCounts all = new KeyCounts();
        all.addShares(others.estimatedTop(), others.mass());
        all.addShares(pooled == null ? List.of() : pooled, pooled == null ? 0 : pooledMass);
        top.putIfAbsent(field, new Top(all.estimatedTop(), false));
      } else if (pooled != null) {
        top.putIfAbsent(field, new Top(pooled, independent));
      }
    }
    top.values().removeIf(field -> field.talkers().isEmpty());
    return top;
  }

  private KeyCounts amountsOf(String field) {
    return unbounded.computeIfAbsent(field, unused -> new KeyCounts());
  }
}
