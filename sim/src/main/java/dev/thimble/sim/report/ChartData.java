package dev.thimble.sim.report;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.codec.JsonOut;
import dev.thimble.agent.event.Event;
import dev.thimble.agent.item.Field;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.statistic.census.WholeCensus;
import dev.thimble.agent.statistic.extremes.Extremes;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.core.estimate.ErrorBounds;
import dev.thimble.core.estimate.Histogram;
import dev.thimble.core.stream.SamplerOptions;
import dev.thimble.sim.audit.LowerBounds;
import dev.thimble.sim.replay.Evaluation;
import dev.thimble.sim.replay.Experiment;
import dev.thimble.sim.replay.Scores;
import dev.thimble.sim.replay.SizeAdvice;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** The series of one evaluation's charts. Each is a list of rows that start with their x. */
final class ChartData {
  private static final int MOST_POINTS = 3000;
  private static final int CURVE_STEPS = 500;
  private static final int CENSUS_DOTS = 32;
  private static final int MOST_TRIALS = 200;
  private static final int USUAL_LARGEST_SIZE = 4096;
  private static final int SIZE_DOUBLINGS = 8;

  private final JsonGenerator json;
  private final Evaluation evaluation;
  private final Experiment experiment;

  ChartData(JsonGenerator json, Evaluation evaluation) {
    this.json = json;
    this.evaluation = evaluation;
    experiment = evaluation.experiment();
  }

  /** Writes into an open object. */
  void write() throws IOException {
    Envelope envelope = Envelope.of(experiment);
    List<double[]> points = new ArrayList<>();
    Experiment.Example example =
        experiment.example(
            MOST_POINTS,
            (index, time, value) -> points.add(new double[] {envelope.x(index, time), value}));
    json.writeBooleanField("timed", envelope.isTimed());
    json.writeBooleanField("zoned", experiment.zoned());
    json.writeNumberField("stride", example.stride());
    json.writeFieldName("band");
    JsonOut.number(json, example.report().rankError());
    series("envelope", envelope.rows());
    series("points", points);
    series("extremes", extremes(envelope));
    series("census_curve", censusCurve(example.report()));
    series("true_curve", experiment.trueCurve(CURVE_STEPS));
    series("sampled_curve", sampledCurve(example.report()));
    series("errors", errorsBySize());
    series("costs", costsByEvents());
  }

  // Rows of the place, the value and the time in seconds: the lowest events, and then the highest.
  private List<double[]> extremes(Envelope envelope) {
    Extremes kept = experiment.totals().stats().get(Extremes.class);
    List<double[]> rows = new ArrayList<>();
    for (Items items : kept == null ? List.<Items>of() : List.of(kept.lowest(), kept.highest())) {
      for (int item = 0; item < items.size(); item++) {
        long index = items.get(Field.INDEX, item);
        long time = experiment.timeOf(index);
        double seconds = time == Event.NO_TIME ? Double.NaN : (double) time / 1e9;
        rows.add(new double[] {envelope.x(index, time), items.value(item), seconds});
      }
    }
    return rows;
  }

  // The share at or below the greatest value of a bin is known exactly.
  private static List<double[]> censusCurve(Report report) {
    Histogram census =
        report.describesAllEvents() ? WholeCensus.in(report.summary().stats()) : null;
    List<double[]> rows = new ArrayList<>();
    long sum = 0;
    for (int bin = 0; census != null && bin < census.bins(); bin++) {
      sum += census.count(bin);
      if ((census.bins() - 1 - bin) % (1 + census.bins() / CENSUS_DOTS) == 0) {
        rows.add(new double[] {census.greatest(bin), (double) sum / (double) census.count()});
      }
    }
    return rows;
  }

  private static List<double[]> sampledCurve(Report report) {
    Items items = report.summary().items();
    int size = report.hasQuantiles() ? items.size() : 0;
    double total = IntStream.range(0, size).mapToDouble(report::massAt).sum();
    List<double[]> rows = new ArrayList<>();
    double share = 0;
    double drawn = 0;
    for (int rank = 0; rank < size; rank++) {
      share += report.massAt(rank) / total;
      double value = items.value(report.itemAt(rank));
      boolean last = rank + 1 == size;
      if (last
          || (items.value(report.itemAt(rank + 1)) > value && share - drawn > 0.5 / CURVE_STEPS)) {
        rows.add(new double[] {value, share});
        drawn = share;
      }
    }
    return rows;
  }

  // Rows of size, the sample's error, its proved bound, and the error of the published answers.
  // A sample of everything has no error to draw.
  private List<double[]> errorsBySize() {
    double confidence = experiment.plan().spec().confidence();
    SizeAdvice advice = evaluation.advice();
    Integer advised = advice == null ? null : advice.measured();
    long wanted = Math.max(experiment.plan().size(), advised == null ? 0 : 2L * advised - 1);
    long most = Math.min(experiment.largestUsefulSize() - 1, Math.max(USUAL_LARGEST_SIZE, wanted));
    int largest = (int) Long.highestOneBit(Math.min(most, SamplerOptions.MAX_SIZE));
    int trials =
        (int) Math.min(evaluation.trials(), 1 + (MOST_TRIALS * 10 - 1) / experiment.windows());
    List<double[]> rows = new ArrayList<>();
    for (int size = Math.max(1, largest >> SIZE_DOUBLINGS); size <= largest; size *= 2) {
      Scores scores = experiment.score(size, Math.min(MOST_TRIALS, trials));
      rows.add(
          new double[] {
            size,
            scores.worst().within(confidence),
            ErrorBounds.rankError(size, confidence),
            scores.answers().worst().within(confidence)
          });
    }
    return rows;
  }

  // Rows of events, random bits, their floor, state bits and their floor.
  private List<double[]> costsByEvents() {
    long most = experiment.largestWindow();
    List<double[]> rows = new ArrayList<>();
    long events =
        Long.highestOneBit(Math.max(1, Math.min(2L * experiment.plan().size(), most / 8)));
    for (long n = 0; n < most; events *= 2) {
      n = events * 4 / 3 >= most ? most : events;
      Experiment.Cost cost = experiment.cost(n);
      SampleSpec spec = cost.spec();
      // Weights can make a choice cheaper than that, and hashes make it with no new bits.
      boolean even = spec.kind().hasSlots() && !spec.weighted();
      rows.add(
          new double[] {
            (double) n,
            cost.randomBits(),
            even ? LowerBounds.choiceBits(spec, n) : Double.NaN,
            (double) cost.stateBits(),
            (double) LowerBounds.stateBits(spec, experiment.shape())
          });
    }
    return rows;
  }

  private void series(String name, List<double[]> rows) throws IOException {
    json.writeArrayFieldStart(name);
    for (double[] row : rows) {
      json.writeStartArray();
      for (double number : row) {
        JsonOut.number(json, number);
      }
      json.writeEndArray();
    }
    json.writeEndArray();
  }
}
