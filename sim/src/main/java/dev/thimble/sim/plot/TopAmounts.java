package dev.thimble.sim.plot;

import dev.thimble.agent.event.Flow;
import dev.thimble.agent.event.FlowField;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.item.Subject;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.query.Talker;
import dev.thimble.agent.statistic.top.TopStatistic;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.json.Published;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.core.estimate.Bounded;
import dev.thimble.sim.fleet.PooledEvidence;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The largest keys of one field over a step, in a form that the page can add up for any range.
 *
 * @param mass the events, bytes or weight of all keys
 * @param keys the amounts of the largest
 * @param rest the most that any other key has
 * @param certain whether the bounds were counted, and are no estimates
 */
record TopAmounts(double mass, Map<String, Bounded> keys, double rest, boolean certain) {
  /** Those of each field that a window tells of. */
  static Map<String, TopAmounts> of(Published published) {
    Summary window = published.summary();
    double mass =
        (double)
            (PooledEvidence.isDraws(window) ? window.design().population() : window.tally().seen());
    Map<String, TopAmounts> fields = new HashMap<>();
    if (window.design().subject() == Subject.PACKETS && window.items().size() > 0) {
      Report report = new Report(window, Questions.USUAL);
      Talkers.FIELDS.forEach(
          field ->
              fields.put(
                  field, ofSample(report, Objects.requireNonNull(FlowField.named(field)), mass)));
    }
    Map<String, List<Talker>> lists = new HashMap<>(published.top());
    TopStatistic.tablesIn(window.stats())
        .forEach(
            (name, table) ->
                lists.put(name, table.talkers(Math.round(Talkers.massOf(name, window, mass)))));
    lists.forEach(
        (name, talkers) -> fields.put(name, ofList(talkers, Talkers.massOf(name, window, mass))));
    return fields;
  }

  /** Those of two steps that both saw events. */
  static Map<String, TopAmounts> pool(Map<String, TopAmounts> a, Map<String, TopAmounts> b) {
    TopAmounts unknown = new TopAmounts(0, Map.of(), 0, false);
    Map<String, TopAmounts> both = new HashMap<>();
    Stream.concat(a.keySet().stream(), b.keySet().stream())
        .distinct()
        .forEach(
            field ->
                both.put(
                    field, a.getOrDefault(field, unknown).plus(b.getOrDefault(field, unknown))));
    return both;
  }

  private static TopAmounts ofSample(Report report, FlowField field, double mass) {
    Items items = report.summary().items();
    double sampled = IntStream.range(0, items.size()).mapToDouble(report::massAt).sum();
    Map<String, Bounded> keys = new HashMap<>();
    Flow flow = new Flow();
    for (int rank = 0; rank < items.size(); rank++) {
      String key = field.of(items.flow(report.itemAt(rank), flow));
      if (key != null) {
        keys.merge(key, new Bounded(mass * report.massAt(rank) / sampled, 0, 0), TopAmounts::sum);
      }
    }
    return largest(mass, keys, 0, false);
  }

  // A key that is not listed has no more than the last that is, or than the doubt of a shorter
  // list.
  private static TopAmounts ofList(List<Talker> talkers, double mass) {
    Map<String, Bounded> keys = new HashMap<>();
    double rest = mass;
    for (Talker talker : talkers) {
      Bounded amount =
          Objects.requireNonNullElse(
              talker.amount(), new Bounded(talker.share().estimate() * mass, 0, 0));
      keys.put(talker.key(), amount);
      rest = talkers.size() < Talker.LISTED ? amount.high() - amount.low() : amount.high();
    }
    return new TopAmounts(mass, keys, rest, talkers.stream().allMatch(Talker::certain));
  }

  private TopAmounts plus(TopAmounts other) {
    Map<String, Bounded> both = new HashMap<>();
    Stream.concat(keys.keySet().stream(), other.keys.keySet().stream())
        .forEach(key -> both.put(key, sum(amountOf(key), other.amountOf(key))));
    return largest(mass + other.mass, both, rest + other.rest, certain && other.certain);
  }

  private Bounded amountOf(String key) {
    return keys.getOrDefault(key, new Bounded(0, 0, rest));
  }

  private static TopAmounts largest(
      double mass, Map<String, Bounded> keys, double rest, boolean certain) {
    Map<String, Double> estimates = new HashMap<>();
    keys.forEach((key, amount) -> estimates.put(key, amount.estimate()));
    Map<String, Bounded> kept = new LinkedHashMap<>();
    Talker.largest(estimates)
        .forEach(key -> kept.put(key, Objects.requireNonNull(keys.remove(key))));
    return new TopAmounts(
        mass,
        kept,
        keys.values().stream().mapToDouble(Bounded::high).reduce(rest, Math::max),
        certain);
  }

  private static Bounded sum(Bounded a, Bounded b) {
    return new Bounded(a.estimate() + b.estimate(), a.low() + b.low(), a.high() + b.high());
  }
}
