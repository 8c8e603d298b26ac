package dev.thimble.sim.replay;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.support.Log;
import dev.thimble.agent.window.SampleSpec;
import dev.thimble.agent.window.Window;
import dev.thimble.agent.window.WindowRule;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads a trace for some plans and finds its exact answers. Holds temporary files until closed. */
public final class Replay implements AutoCloseable {
  private final TraceFile trace;
  private final Trials trials;
  private final boolean wantsTimes;
  private final List<Runnable> closers = new ArrayList<>();
  private final Set<String> noticed = new HashSet<>();

  /** Plans with equal readings see the same events in the same windows. */
  private record Reading(ReadOptions input, WindowRule rule, boolean slots, String stream) {
    static Reading of(Plan plan) {
      String stream = plan.stream() == null ? "" : plan.label();
      return new Reading(plan.input(), plan.rule(), plan.spec().kind().hasSlots(), stream);
    }
  }

  /** {@code wantsTimes} keeps the events' times, for a chart. */
  public Replay(TraceFile trace, long seed, int threads, boolean wantsTimes) {
    this(trace, new Trials(seed, threads, Window::open), wantsTimes);
  }

  Replay(TraceFile trace, Trials trials, boolean wantsTimes) {
    this.trace = trace;
    this.trials = trials;
    this.wantsTimes = wantsTimes;
  }

  /**
   * An experiment for each plan, in order. One that cannot take this trace goes to {@code
   * refusals}.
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
      ParsedSeries series = write(group, refusals.andThen((plan, fault) -> left.remove(plan)));
      if (series != null) {
        closers.add(series::close);
        addExperiments(left, series, experiments);
      }
    }
    experiments.sort(Comparator.comparingInt(experiment -> plans.indexOf(experiment.plan())));
    return experiments;
  }

  @Override
  public void close() {
    closers.forEach(Runnable::run);
  }

  private @Nullable ParsedSeries write(
      List<Plan> group, BiConsumer<Plan, RuntimeException> refusals) {
    ReadOptions input = group.get(0).input();
    boolean quiet = !noticed.add(String.valueOf(input.column()));
    try (StepProgress stage = new StepProgress("Reading", trace.bytes());
        EventReader reader = trace.read(input.withQuiet(quiet), stage)) {
      ParsedSeries series = SeriesCollector.write(reader, group, wantsTimes, refusals);
      String first = reader.firstSkipped();
      if (series != null && first != null && noticed.add(reader.skipped() + first)) {
        Log.warn(
            "records skipped for want of a usable value: "
                + reader.skipped()
                + "; the first: "
                + first);
      }
      return series;
    }
  }

  private void addExperiments(List<Plan> plans, ParsedSeries series, List<Experiment> experiments) {
    Map<GroundTruth.Question, List<Plan>> alike =
        plans.stream().collect(Collectors.groupingBy(plan -> GroundTruth.Question.of(plan.spec())));
    for (List<Plan> group : alike.values()) {
      SampleSpec spec = group.get(0).spec();
      GroundTruth truth = new GroundTruth(series, spec);
      closers.add(truth::close);
      ExactAnswers exact =
          series.windows().records() == 1 ? truth.reader().next(List.of()) : whole(series, spec);
      group.forEach(plan -> experiments.add(new Experiment(plan, series, truth, exact, trials)));
    }
  }

  private static ExactAnswers whole(ParsedSeries series, SampleSpec spec) {
    try (GroundTruth truth = new GroundTruth(series.only(series.whole()), spec)) {
      return truth.reader().next(List.of());
    }
  }
}
