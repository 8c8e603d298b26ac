package dev.thimble.sim.replay;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.window.TraceWindows;
import dev.thimble.agent.window.series.Window;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.agent.window.spec.WindowRule;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;

/** Reads a trace for some plans and finds its exact answers. Holds temporary files until closed. */
public final class Replay implements AutoCloseable {
  private final TraceFiles trace;
  private final Trials trials;
  private final boolean wantsTimes;
  private final Scratch scratch = new Scratch();
  private final Set<String> noticed = new HashSet<>();

  /** Plans with equal readings see the same events in the same windows. */
  private record Reading(ReadOptions input, WindowRule rule, boolean slots, String stream) {
    static Reading of(Plan plan) {
      String stream = plan.stream() == null ? "" : plan.label();
      return new Reading(plan.input(), plan.rule(), plan.spec().kind().hasSlots(), stream);
    }
  }

  /** {@code wantsTimes} keeps the events' times, for a chart. */
  public Replay(TraceFiles trace, long seed, int threads, boolean wantsTimes) {
    this(trace, new Trials(seed, threads, Window::open), wantsTimes);
  }

  Replay(TraceFiles trace, Trials trials, boolean wantsTimes) {
    this.trace = trace;
    this.trials = trials;
    this.wantsTimes = wantsTimes;
  }

  /**
   * An experiment for each plan, and for each of its keys and columns, in order. A plan that cannot
   * take this trace goes to {@code refusals}.
   */
  public List<Experiment> prepare(List<Plan> asked, BiConsumer<Plan, RuntimeException> refusals) {
    List<Plan> plans = PlanResolver.fit(asked, trace, refusals);
    Map<Reading, List<Plan>> groups = new LinkedHashMap<>();
    for (Plan plan : plans) {
      groups.computeIfAbsent(Reading.of(plan), reading -> new ArrayList<>()).add(plan);
    }
    List<Experiment> experiments = new ArrayList<>();
    for (List<Plan> group : groups.values()) {
      List<Plan> left = new ArrayList<>(group);
      for (ParsedSeries series :
          read(group, refusals.andThen((plan, fault) -> left.remove(plan)))) {
        Map<GroundTruth.Question, Truths> truths = new HashMap<>();
        for (Plan plan : left) {
          SampleSpec spec = plan.ofColumn(series.totals().column()).spec();
          Truths truth =
              truths.computeIfAbsent(
                  GroundTruth.Question.of(spec), question -> truthsOf(series, spec));
          experiments.add(new Experiment(plan, series, truth, trials));
        }
      }
    }
    experiments.sort(Comparator.comparingInt(experiment -> plans.indexOf(experiment.asked())));
    return experiments;
  }

  @Override
  public void close() {
    scratch.close();
  }

  private List<ParsedSeries> read(List<Plan> group, BiConsumer<Plan, RuntimeException> refusals) {
    ReadOptions input = group.get(0).input();
    boolean quiet = !noticed.add(input.columns().toString());
    try (StepProgress stage = new StepProgress("Reading", trace.bytes());
        EventReader reader = trace.read(input.withQuiet(quiet), stage)) {
      List<ParsedSeries> series =
          new SeriesCollector(group, reader, wantsTimes, scratch, refusals, this::warnOnce)
              .collect();
      String skipped = TraceWindows.describeSkipped(reader);
      if (!series.isEmpty() && skipped != null) {
        warnOnce(skipped);
      }
      return series;
    }
  }

  private void warnOnce(String warning) {
    if (noticed.add(warning)) {
      Diagnostics.warn(warning);
    }
  }

  private Truths truthsOf(ParsedSeries series, SampleSpec spec) {
    GroundTruth each = new GroundTruth(series, spec, scratch);
    boolean one = series.windows().records() == 1;
    return new Truths(
        each, one ? each : new GroundTruth(series.only(series.whole()), spec, scratch));
  }
}
