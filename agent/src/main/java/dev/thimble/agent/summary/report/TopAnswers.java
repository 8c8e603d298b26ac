package dev.thimble.agent.summary.report;

import dev.thimble.agent.event.Flow;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.query.Talker;
import dev.thimble.agent.query.TalkerField;
import dev.thimble.agent.statistic.Metric;
import dev.thimble.agent.statistic.top.TopStatistic;
import dev.thimble.agent.statistic.top.TopTable;
import dev.thimble.agent.summary.Design;
import dev.thimble.agent.summary.Summary;
import dev.thimble.core.estimate.Bounded;
import dev.thimble.core.estimate.Fraction;
import dev.thimble.core.stream.SamplerKind;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A report's talkers: from what was counted if it can be, and else from the sample. */
final class TopAnswers {
  private TopAnswers() {}

  /**
   * For a name such as {@code src:bytes}. The intervals of all that come from the sample hold
   * together.
   */
  static List<Talker> of(Report report, String name, @Nullable Evidence evidence) {
    Summary summary = report.summary();
    Map<String, Double> values = name.equals("value") ? summary.countedValues() : Map.of();
    if (!values.isEmpty()) {
      return exact(values, summary.tally().seen());
    }
    Map<String, TopTable> tables =
        summary.describesAllEvents() ? TopStatistic.tablesIn(summary.stats()) : Map.of();
    TopTable table = tables.get(name);
    Double whole =
        TalkerField.isByBytes(name) ? report.sum() : (Double) (double) summary.tally().seen();
    if (table != null && whole != null) {
      return table.talkers(Math.round(whole));
    }
    List<String> sampled = new ArrayList<>(report.questions().top());
    sampled.removeAll(tables.keySet());
    // An event with two keys counts for both, so their shares can add up to 2.
    double confidence =
        1 - (1 - report.confidence()) / Math.max(1, sampled.size()) / TalkerField.of(name).ends();
    List<Talker> pooled = evidence == null ? null : evidence.top(name, confidence);
    return pooled != null
        ? pooled
        : report.isLean() ? List.of() : fromSample(report, name, confidence);
  }

  /** The amount of each talker, which for one from the sample is its share of the whole. */
  static List<Metric> metrics(String name, List<Talker> talkers, Report report) {
    List<Metric> metrics = new ArrayList<>();
    Summary summary = report.summary();
    Design design = summary.design();
    double events =
        design.kind() == SamplerKind.SLIDING ? design.population() : summary.tally().seen();
    // Only a packet's weight is known to be its value.
    boolean weighed = summary.isWeighted() && design.subject().kind().hasFlow();
    Double mean = report.mean();
    double whole =
        (TalkerField.isByBytes(name) || weighed) && mean != null ? events * mean : events;
    for (Talker talker : talkers) {
      Bounded counted = talker.amount();
      double share = talker.share().estimate();
      double amount = counted == null ? Math.rint(share * whole) : counted.estimate();
      Map<String, Double> fields = new LinkedHashMap<>();
      fields.put("amount", amount);
      fields.put("share", share);
      metrics.add(
          new Metric(
              "top",
              "Events or bytes of the last window's largest talkers.",
              Map.of("field", name, "talker", talker.key()),
              amount,
              fields));
    }
    return metrics;
  }

  private static List<Talker> exact(Map<String, Double> counts, long seen) {
    List<Talker> top = new ArrayList<>();
    for (String key : Talker.largest(counts)) {
      double count = counts.getOrDefault(key, 0.0);
      top.add(new Talker(key, Fraction.around(count / seen, 0), new Bounded(count, count, count)));
    }
    return top;
  }

  private static List<Talker> fromSample(Report report, String name, double confidence) {
    Summary summary = report.summary();
    Items items = summary.items();
    TalkerField field = TalkerField.of(name);
    // A sample that was drawn by weight describes the bytes already.
    boolean byLength = TalkerField.isByBytes(name) && !summary.isWeighted();
    Map<String, Double> masses = new HashMap<>();
    Map<String, Double> bytes = new HashMap<>();
    double allBytes = 0;
    Flow scratch = new Flow();
    for (int rank = 0; rank < items.size(); rank++) {
      int item = report.itemAt(rank);
      allBytes += items.value(item);
      for (String key : field.texts(items, item, scratch)) {
        masses.put(key, masses.getOrDefault(key, 0.0) + report.massAt(rank));
        bytes.put(key, bytes.getOrDefault(key, 0.0) + items.value(item));
      }
    }
    List<Talker> top = new ArrayList<>();
    for (String key : Talker.largest(byLength ? bytes : masses)) {
      Fraction share = report.shareOf(masses.getOrDefault(key, 0.0), confidence, true);
      double ofBytes = bytes.getOrDefault(key, 0.0) / Math.max(1, allBytes);
      top.add(new Talker(key, byLength ? inBytes(share, ofBytes, summary) : share));
    }
    return top;
  }

  // At worst a talker's packets are all the shortest and the others all the longest, or the
  // reverse.
  private static Fraction inBytes(Fraction ofPackets, double estimate, Summary summary) {
    if (summary.items().size() >= summary.design().population()) {
      return Fraction.around(estimate, ofPackets.low() == ofPackets.high() ? 0 : 1);
    }
    double ratio = summary.totals().max() / summary.totals().min();
    if (!Double.isFinite(ratio)) {
      return Fraction.around(estimate, 1);
    }
    double low = ofPackets.low() / (ofPackets.low() + (1 - ofPackets.low()) * ratio);
    double high = ofPackets.high() / (ofPackets.high() + (1 - ofPackets.high()) / ratio);
    return new Fraction(estimate, Math.min(low, estimate), Math.max(high, estimate));
  }
}
