package dev.thimble.sim.replay;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.item.Field;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.item.Subject;
import dev.thimble.agent.statistic.Counted;
import dev.thimble.agent.statistic.Stats;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.Tally;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.window.spec.SampleSettings;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.core.estimate.Census;
import dev.thimble.core.stream.Guarantee;
import dev.thimble.core.stream.SamplerKind;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One plan with one column and key of its trace, and their truth, ready for trials until its {@link
 * Replay} is closed.
 */
public final class Experiment {
  private static final int COST_EVENTS = 1 << 20;
  private static final int MOST_COST_TRIALS = 8;
  private static final List<Setting<?>> WIDTHS =
      List.of(SampleSettings.MAX_EVENTS, SampleSettings.TIME_BITS, SampleSettings.VALUE_BITS);

  private final Plan asked;
  private final Plan plan;
  private final ParsedSeries series;
  private final Truths truths;
  private final ExactAnswers exact;
  private final Trials trials;
  private @Nullable Overview overview;

  /** Takes events in order. */
  public interface EventSink {
    /** {@code index} counts from the start of the trace; {@code time} may be NO_TIME. */
    void accept(long index, long time, double value);
  }

  /**
   * What one window costs.
   *
   * @param spec the settings that it ran with
   * @param randomBits the mean of the bits drawn
   * @param stateBits the bits held
   */
  public record Cost(SampleSpec spec, double randomBits, long stateBits) {}

  Experiment(Plan asked, ParsedSeries series, Truths truths, Trials trials) {
    this.asked = asked;
    plan = asked.ofColumn(series.totals().column());
    this.series = series;
    this.truths = truths;
    exact = truths.whole().reader().next(List.of());
    this.trials = trials;
  }

  /** The same at another size. */
  Experiment withSize(int size) {
    return new Experiment(asked.withSize(size), series, truths, trials);
  }

  /** The plan for all its columns. */
  Plan asked() {
    return asked;
  }

  /** The plan's label, with the column and the key if there are several. */
  public String label() {
    String name = totals().name();
    return name.isEmpty() ? plan.label() : plan.label() + ": " + name;
  }

  /** Its names, and what was counted over the whole trace. */
  public SeriesTotals totals() {
    return series.totals();
  }

  /** The first trial over the whole series as one window. */
  public Overview overview() {
    if (overview == null) {
      overview = runWhole();
    }
    return overview;
  }

  private Overview runWhole() {
    Plan unpacked = plan;
    // Widths that hold each window need not hold them all.
    for (Setting<?> width : windows() > 1 ? WIDTHS : List.<Setting<?>>of()) {
      unpacked = unpacked.with(width, null);
    }
    List<Summary> results = new ArrayList<>();
    trials.play(
        unpacked, series.only(series.whole()), 0, (span, one) -> results.add(one.summary()));
    RankedSample sample =
        new RankedSample(plan.spec().report(results.get(0).withStats(totals().stats())));
    return new Overview(
        sample.report(),
        sample.quantiles(),
        sample.talkers(),
        truths.whole().reader().next(List.of(sample)));
  }

  /** The nanoseconds from its first event to its last; 0 if they have no times. */
  long spanNanos() {
    boolean timed = seen() > 0 && timeOf(0) != Event.NO_TIME && timeOf(seen() - 1) != Event.NO_TIME;
    return timed ? Math.max(0, timeOf(seen() - 1) - timeOf(0)) : 0;
  }

  /** At most so many results of the first trial, evenly spread, and named as a device would. */
  List<Report> typicalResults(int most, String device) {
    Label names =
        totals()
            .label()
            .withNames(device, plan.stream() == null ? shape().valueName() : plan.stream().name());
    long stride = (windows() + most - 1) / most;
    long[] passed = {0};
    List<Report> results = new ArrayList<>();
    trials.play(
        plan,
        series,
        0,
        (span, one) -> {
          if (passed[0]++ % stride == 0 && span.events() > 0) {
            Label label =
                names
                    .withId("f123456789abcdef-" + passed[0])
                    .withSpan(timeOf(span.first()), timeOf(span.first() + span.events() - 1), true);
            results.add(new Report(completed(one.summary()).withLabel(label), one.questions()));
          }
        });
    return results;
  }

  // A trial counts only what it is scored on. The whole trace's other statistics are about as
  // large.
  private Summary completed(Summary window) {
    Stats stats = totals().stats();
    for (Counted part : window.stats().parts()) {
      stats = stats.with(part);
    }
    Tally tally = window.tally();
    for (Tally.Counter size : List.of(Tally.Counter.CENSUS_BITS, Tally.Counter.STATS_BITS)) {
      tally = tally.with(size, totals().tally().get(size));
    }
    return window.withStats(stats).withTally(tally);
  }

  /** The fewest bins that make every window's quantiles exact; null if no census can. */
  public @Nullable Integer exactBins() {
    SampleSpec spec = plan.spec();
    boolean ofAllEvents =
        spec.kind().hasSlots() && spec.kind() != SamplerKind.SLIDING && !spec.weighted();
    long values = truths.windows().mostValues();
    return ofAllEvents && values > 0 && values <= Census.MAX_BINS
        ? Integer.valueOf((int) Math.max(Census.MIN_BINS, values))
        : null;
  }

  /** The time of an event, or {@link Event#NO_TIME}. */
  public long timeOf(long index) {
    return series.timeOf(index);
  }

  /** The settings. */
  public Plan plan() {
    return plan;
  }

  /** What the events carry. */
  public EventShape shape() {
    return series.shape();
  }

  /** Whether times are UTC. */
  public boolean zoned() {
    return series.timeline().zoned();
  }

  /** The exact answers for the whole series, as if it were one window. */
  ExactAnswers exact() {
    return exact;
  }

  /** What the sampler is meant to sample, in a few words. */
  public String population() {
    SampleSpec spec = plan.spec();
    if (spec.weighted()) {
      return "events by " + plan.input().weight();
    }
    Subject subject = spec.subject(shape());
    return switch (spec.kind().guarantee()) {
      case RECENT_SUBSET -> "the last " + spec.options().last() + " events";
      case DISTINCT_VALUES ->
          "distinct "
              + (subject.isNumeric() ? "values" : subject.hasFlow() ? "flows" : "addresses");
      default -> "all events";
    };
  }

  /** The events that each trial is offered. */
  public long seen() {
    return series.events().records();
  }

  /** The number of windows, at least 1. */
  public long windows() {
    return series.windows().records();
  }

  /** The events in the largest window. */
  public long largestWindow() {
    return series.largest().events();
  }

  /** A size at which every sample holds all that there is; very large for independent draws. */
  public long largestUsefulSize() {
    SampleSpec spec = plan.spec();
    if (spec.kind().guarantee() == Guarantee.INDEPENDENT_DRAWS) {
      return Long.MAX_VALUE;
    }
    boolean counted = !spec.kind().hasSlots() && windows() == 1;
    return Math.max(1, counted ? exact.values() : Math.min(largestWindow(), spec.options().last()));
  }

  /** Runs the plan's trials, and the search for a size if an {@code error} is given. */
  public Evaluation run(int count, @Nullable Double error) {
    Scores scores = score(plan.size(), count);
    return new Evaluation(
        this, count, scores, error == null ? null : SizeSearch.advise(this, error, count));
  }

  /** Scores trials at any size. */
  public Scores score(int size, int count) {
    return score(size, count, 1);
  }

  Scores score(int size, int count, double target) {
    return trials.score(plan.withSize(size), series, truths.windows(), count, target);
  }

  /** The cost of the first {@code events} of the largest window, with positions packed to fit. */
  public Cost cost(long events) {
    Plan packed = plan.with(SampleSettings.MAX_EVENTS, events);
    ParsedSeries head = series.only(series.largest().head(events));
    List<Tally> tallies = new ArrayList<>();
    for (long trial = 0; trial < Math.min(MOST_COST_TRIALS, 1 + COST_EVENTS / events); trial++) {
      trials.play(packed, head, trial, (span, report) -> tallies.add(report.summary().tally()));
    }
    double drawn = tallies.stream().mapToLong(Tally::randomBits).average().orElseThrow();
    return new Cost(packed.spec(), drawn, tallies.get(0).stateBits());
  }

  /** Hands over every event. Times are kept only if the replay was asked for them. */
  public void eachEvent(EventSink sink) {
    long[] index = {0};
    try (StepProgress stage = new StepProgress("Drawing the trace", seen())) {
      series.eachEvent(
          series.whole(), stage, e -> sink.accept(index[0]++, series.settle(e.time()), e.value()));
    }
  }

  /**
   * Hands over the events that the first trial keeps, or every n-th so that they number at most
   * {@code most}. Returns that n, and the report of the largest window.
   */
  public Example example(int most, EventSink sink) {
    long bound = windows() * Math.min(plan.size(), largestUsefulSize());
    long stride = (bound + most - 1) / most;
    long[] passed = {0};
    List<Report> largest = new ArrayList<>();
    trials.play(
        plan,
        series,
        0,
        (span, report) -> {
          if (span.first() == series.largest().first()) {
            largest.add(report);
          }
          Items items = report.summary().items();
          for (int item = 0; items.has(Field.INDEX) && item < items.size(); item++) {
            if (passed[0]++ % stride == 0) {
              long index = span.first() + items.get(Field.INDEX, item);
              sink.accept(index, series.timeOf(index), items.value(item));
            }
          }
        });
    return new Example(stride, largest.get(0));
  }

  /**
   * The first trial.
   *
   * @param stride one in this many kept events was handed over
   * @param report its sample of the largest window
   */
  public record Example(long stride, Report report) {}

  /** Values at even steps of rank in the largest window, and the true share at or below each. */
  public List<double[]> trueCurve(int steps) {
    if (windows() == 1) {
      return truths.windows().curve(steps);
    }
    try (Scratch scratch = new Scratch()) {
      return new GroundTruth(series.only(series.largest()), plan.spec(), scratch).curve(steps);
    }
  }
}
