package dev.thimble.sim.replay;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.Flow;
import dev.thimble.agent.item.Field;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.item.Subject;
import dev.thimble.agent.query.Query;
import dev.thimble.agent.summary.DistinctItems;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.core.stream.SamplerKind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The exact answers for every window of a series, about what one sampler is meant to sample: all
 * events, their weight, the last N of them, or the values whose count is not zero.
 */
final class GroundTruth {
  // Keeps a sum of 2^62 of the greatest weights finite, and whole weights exact.
  private static final double HUGE_WEIGHT = 0x1p900;
  private static final double HUGE_SCALE = 0x1p-128;

  private final Subject subject;
  private final List<Query> queries;
  private final List<Double> levels;
  private final List<TrueShares> talkers;
  private final List<TrueShares> distinct;
  // Each window's different keys in order, each with the mass at or below it.
  private final LongFile ranks;
  // For each window: its number of keys, its mass, its quantiles' keys and its queries' masses.
  private final LongFile heads;
  private final Items item = new Items(1);
  private final Flow flow = new Flow();
  private final double[] matching;
  private double mass;
  private double scale;
  private long mostValues;

  /** Samplers with equal questions about one series can share its truth. */
  record Question(long last, List<String> queries, List<String> top, List<String> distinct) {
    static Question of(SampleSpec spec) {
      return new Question(
          spec.options().last(),
          spec.fractions().stream().map(Query::text).toList(),
          spec.questions().top(),
          spec.questions().distinct());
    }
  }

  GroundTruth(ParsedSeries series, SampleSpec spec, Scratch scratch) {
    subject = spec.subject(series.shape());
    queries = spec.fractions().stream().map(spec.questions()::forSample).toList();
    levels = spec.questions().levels();
    talkers =
        spec.questions().top().stream()
            .map(name -> new TrueShares(name, spec.weighted(), scratch))
            .toList();
    // Distinct values are counted over all events, which these samplers' truths leave out.
    boolean ofAll = spec.kind().hasSlots() && spec.kind() != SamplerKind.SLIDING;
    distinct =
        spec.questions().distinct().stream()
            .filter(field -> ofAll)
            .map(field -> new TrueShares(field, false, scratch))
            .toList();
    ranks = new LongFile(2, scratch);
    heads = new LongFile(2 + levels.size() + queries.size(), scratch);
    matching = new double[queries.size()];
    // A pass finds the scale of weights, one reads the events, one merges their keys, and one is
    // for each top.
    int passes = (spec.weighted() ? 3 : 2) + talkers.size() + distinct.size();
    try (StepProgress stage =
        new StepProgress("Finding the exact answers", passes * series.whole().events())) {
      series.eachWindow(
          window -> addWindow(series, window.tail(spec.options().last()), spec, stage));
    }
  }

  Reader reader() {
    return new Reader();
  }

  /** The value at each of {@code steps} + 1 even ranks of the first window, and its true share. */
  List<double[]> curve(int steps) {
    long count = heads.get(0, 0);
    List<double[]> curve = new ArrayList<>();
    for (int step = 0; count > 0 && subject.isNumeric() && step <= steps; step++) {
      long record = firstReaching((double) step / steps, 0, count);
      double value = RankKeys.numberOf(subject, ranks.get(record, 0)).doubleValue();
      curve.add(new double[] {value, ranks.getReal(record, 1) / heads.getReal(0, 1)});
    }
    return curve;
  }

  /** The most different values that a window has. */
  long mostValues() {
    return mostValues;
  }

  private void addWindow(
      ParsedSeries series, WindowRange window, SampleSpec spec, StepProgress stage) {
    long first = ranks.records();
    mass = 0;
    Arrays.fill(matching, 0);
    if (spec.kind().hasSlots()) {
      scale = 1;
      if (spec.weighted()) {
        series.eachEvent(window, stage, e -> scale = e.weight() > HUGE_WEIGHT ? HUGE_SCALE : scale);
      }
      addEvents(series, window, stage);
      for (TrueShares field : Stream.concat(talkers.stream(), distinct.stream()).toList()) {
        field.addWindow(
            window.events(),
            sink ->
                series.eachEvent(window, stage, e -> sink.accept(itemOf(e), e.weight() * scale)));
      }
    } else {
      addDistinct(series, window, stage);
    }
    long count = ranks.records() - first;
    mostValues = Math.max(mostValues, count);
    heads.add(count);
    heads.addReal(mass);
    for (double q : levels) {
      heads.add(count == 0 ? 0 : ranks.get(firstReaching(q, first, count), 0));
    }
    Arrays.stream(matching).forEach(heads::addReal);
  }

  private void addEvents(ParsedSeries series, WindowRange window, StepProgress stage) {
    long[] record = new long[2];
    try (KeyTotals totals = new KeyTotals(2, window.events(), GroundTruth::addReals)) {
      series.eachEvent(
          window,
          stage,
          event -> {
            double weight = event.weight() * scale;
            if (weight > 0) {
              record[0] = RankKeys.keyOf(event.value());
              record[1] = Double.doubleToRawLongBits(weight);
              totals.add(record);
              matchEvent(event, weight);
            }
          });
      totals.drain(total -> addRank(total[0], Double.longBitsToDouble(total[1]), stage));
    }
  }

  private void matchEvent(Event event, double weight) {
    if (!queries.isEmpty()) {
      itemOf(event);
      match(weight);
    }
  }

  private Items itemOf(Event event) {
    item.setReal(Field.VALUE, 0, event.value());
    item.setReal(Field.WEIGHT, 0, event.weight());
    if (subject.hasFlow()) {
      event.flow(flow);
      item.setFlow(0, flow);
    }
    return item;
  }

  private void addDistinct(ParsedSeries series, WindowRange window, StepProgress stage) {
    long[] key = new long[subject.isNumeric() ? 0 : subject.keyWords()];
    long[] record = new long[2 + key.length];
    try (KeyTotals totals = new KeyTotals(record.length, window.events(), Long::sum)) {
      series.eachEvent(
          window,
          stage,
          event -> {
            if (key.length > 0) {
              event.flow(flow);
              DistinctItems.keyOf(flow, subject, key);
              System.arraycopy(key, 0, record, 2, key.length);
            }
            record[0] = key.length > 0 ? RankKeys.hash(key) : event.wholeValue();
            record[1] = event.change();
            totals.add(record);
          });
      totals.drain(total -> addValue(total, stage));
    }
  }

  private void addValue(long[] total, StepProgress stage) {
    if (total[1] != 0) {
      addRank(total[0], 1, stage);
      for (int word = 0; word < subject.keyWords(); word++) {
        item.set(
            DistinctItems.fieldOf(subject, word), 0, total[subject.isNumeric() ? 0 : 2 + word]);
      }
      item.set(Field.COUNT, 0, total[1]);
      match(1);
    }
  }

  private void match(double weight) {
    for (int query = 0; query < matching.length; query++) {
      matching[query] += queries.get(query).matches(item, 0, flow) ? weight : 0;
    }
  }

  private void addRank(long key, double weight, StepProgress stage) {
    mass += weight;
    ranks.add(key);
    ranks.addReal(mass);
    if (ranks.records() % (1 << 16) == 0) {
      stage.advance(1 << 16);
    }
  }

  private long firstReaching(double share, long first, long count) {
    long low = first;
    long high = first + count - 1;
    double total = ranks.getReal(high, 1);
    while (low < high) {
      long middle = (low + high) >>> 1;
      if (ranks.getReal(middle, 1) / total < share) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  static long addReals(long a, long b) {
    return Double.doubleToRawLongBits(Double.longBitsToDouble(a) + Double.longBitsToDouble(b));
  }

  /** Goes through the windows in order. For one thread. */
  final class Reader {
    private final LongFile.Cursor head = heads.cursor(0, heads.records());
    private final LongFile.Cursor rank = ranks.cursor(0, ranks.records());
    private final List<TrueShares.Reader> shares =
        talkers.stream().map(TrueShares::reader).toList();
    private final List<TrueShares.Reader> counts =
        distinct.stream().map(TrueShares::reader).toList();

    /** The next window's answers; finds the true ranks of all these samples in one pass. */
    ExactAnswers next(List<RankedSample> samples) {
      head.next(1);
      long values = head.word(0);
      double before = 0;
      for (long left = values; left > 0; ) {
        int count = rank.next(left);
        for (RankedSample sample : samples) {
          sample.place(rank, count, before);
        }
        before = rank.real(2 * count - 1);
        left -= count;
      }
      List<Number> quantiles = new ArrayList<>();
      for (int q = 0; values > 0 && subject.isNumeric() && q < levels.size(); q++) {
        quantiles.add(RankKeys.numberOf(subject, head.word(2 + q)));
      }
      List<Double> fractions = new ArrayList<>();
      for (int query = 0; values > 0 && query < queries.size(); query++) {
        fractions.add(Math.min(1, head.real(2 + levels.size() + query) / head.real(1)));
      }
      List<Map<String, Double>> listed = new ArrayList<>();
      for (TrueShares.Reader field : shares) {
        Set<String> keys = new HashSet<>();
        for (RankedSample sample : samples) {
          sample.talkers().get(listed.size()).forEach(talker -> keys.add(talker.key()));
        }
        listed.add(field.next(keys));
      }
      return new ExactAnswers(
          values,
          head.real(1),
          quantiles,
          fractions,
          listed,
          counts.stream().map(TrueShares.Reader::nextCount).toList());
    }
  }
}
