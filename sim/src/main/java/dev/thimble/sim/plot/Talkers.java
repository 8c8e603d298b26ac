package dev.thimble.sim.plot;

import dev.thimble.agent.item.Subject;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.query.Talker;
import dev.thimble.agent.summary.Design;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.json.Payload;
import dev.thimble.agent.summary.json.Published;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.sim.fleet.KeyCounts;
import dev.thimble.sim.fleet.PooledEvidence;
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

  private final PooledEvidence evidence = new PooledEvidence(List.of(), FIELDS);
  private double pooledMass;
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
    if (mass <= 0) {
      return;
    }
    if (published.payload() != Payload.FULL) {
      published.top().forEach((field, talkers) -> amountsOf(field).addShares(talkers, mass));
    } else if (design.subject() == Subject.PACKETS && PooledEvidence.canPool(window)) {
      evidence.add(window);
      pooledMass += mass;
    } else if (design.subject() == Subject.PACKETS) {
      Report report = new Report(window, Questions.USUAL);
      double weight = IntStream.range(0, window.items().size()).mapToDouble(report::massAt).sum();
      FIELDS.forEach(field -> amountsOf(field).addShares(report.top(field), weight));
    }
  }

  /** By field. {@code independent} says whether the windows drew unrelated bits. */
  Map<String, Top> top(boolean independent) {
    Map<String, Top> top = new LinkedHashMap<>();
    for (String field :
        Stream.concat(FIELDS.stream(), unbounded.keySet().stream()).distinct().toList()) {
      List<Talker> pooled = evidence.top(field, CONFIDENCE);
      KeyCounts others = unbounded.get(field);
      if (others != null) {
        KeyCounts all = new KeyCounts();
        all.addShares(others.estimatedTop(), others.mass());
        all.addShares(pooled == null ? List.of() : pooled, pooled == null ? 0 : pooledMass);
        top.put(field, new Top(all.estimatedTop(), false));
      } else if (pooled != null) {
        top.put(field, new Top(pooled, independent));
      }
    }
    top.values().removeIf(field -> field.talkers().isEmpty());
    return top;
  }

  private KeyCounts amountsOf(String field) {
    return unbounded.computeIfAbsent(field, unused -> new KeyCounts());
  }
}
