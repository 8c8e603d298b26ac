package dev.thimble.sim.plot;

import dev.thimble.agent.item.Subject;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.query.Talker;
import dev.thimble.agent.summary.Design;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.json.Payload;
import dev.thimble.agent.summary.json.Published;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.core.estimate.Fraction;
import dev.thimble.sim.fleet.PooledEvidence;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The top talkers of all windows of a series. */
final class Talkers {
  private static final List<String> FIELDS =
      List.of("src", "dst", "src_port", "dst_port", "proto", "flow");
  private static final double CONFIDENCE = 1 - (1 - Questions.USUAL.confidence()) / FIELDS.size();
  private static final int KEPT = 1024;

  private final PooledEvidence evidence = new PooledEvidence(List.of(), FIELDS);
  private double pooledMass;
  // Of the windows that give no bounds together: summaries, and weighted subsets.
  private final Map<String, Amounts> unbounded = new LinkedHashMap<>();

  /**
   * The largest keys of a field.
   *
   * @param talkers largest first
   * @param bounded whether their {@code low} and {@code high} hold
   */
  record Top(List<Talker> talkers, boolean bounded) {}

  private static final class Amounts {
    final Map<String, Double> ofKeys = new HashMap<>();
    double all;

    void add(List<Talker> talkers, double mass) {
      all += mass;
      talkers.forEach(t -> ofKeys.merge(t.key(), t.share().estimate() * mass, Double::sum));
      if (ofKeys.size() > 2 * KEPT) {
        double least =
            ofKeys.values().stream().mapToDouble(a -> a).sorted().toArray()[ofKeys.size() - KEPT];
        ofKeys.values().removeIf(amount -> amount <= least);
      }
    }

    List<Talker> largest() {
      return Talker.largest(ofKeys).stream()
          .map(
              key ->
                  new Talker(
                      key, Fraction.around(Math.min(1, ofKeys.getOrDefault(key, 0.0) / all), 1)))
          .toList();
    }
  }

  void add(Published published) {
    Summary window = published.summary();
    Design design = window.design();
    boolean draws = PooledEvidence.isDraws(window);
    double mass = (double) (draws ? design.population() : window.tally().seen());
    if (mass <= 0) {
      return;
    }
    if (published.payload() != Payload.FULL) {
      published.top().forEach((field, talkers) -> amountsOf(field).add(talkers, mass));
    } else if (design.subject() == Subject.PACKETS && PooledEvidence.canPool(window)) {
      evidence.add(window);
      pooledMass += mass;
    } else if (design.subject() == Subject.PACKETS) {
      Report report = new Report(window, Questions.USUAL);
      double weight = IntStream.range(0, window.items().size()).mapToDouble(report::massAt).sum();
      FIELDS.forEach(field -> amountsOf(field).add(report.top(field), weight));
    }
  }

  /** By field. {@code independent} says whether the windows drew unrelated bits. */
  Map<String, Top> top(boolean independent) {
    Map<String, Top> top = new LinkedHashMap<>();
    for (String field :
        Stream.concat(FIELDS.stream(), unbounded.keySet().stream()).distinct().toList()) {
      List<Talker> pooled = evidence.top(field, CONFIDENCE);
      Amounts others = unbounded.get(field);
      if (others != null) {
        Amounts all = new Amounts();
        all.add(others.largest(), others.all);
        all.add(pooled == null ? List.of() : pooled, pooled == null ? 0 : pooledMass);
        top.put(field, new Top(all.largest(), false));
      } else if (pooled != null) {
        top.put(field, new Top(pooled, independent));
      }
    }
    top.values().removeIf(field -> field.talkers().isEmpty());
    return top;
  }

  private Amounts amountsOf(String field) {
    return unbounded.computeIfAbsent(field, unused -> new Amounts());
  }
}
