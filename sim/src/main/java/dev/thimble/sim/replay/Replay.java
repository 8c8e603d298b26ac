package dev.thimble.sim.replay;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.support.Printable;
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
import org.tinylog.Logger;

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

  /** A study for each plan, in order. One that cannot take this trace goes to {@code refusals}. */
  public List<Study> prepare(List<Plan> asked, BiConsumer<Plan, RuntimeException> refusals) {
    List<Plan> plans = TraceFit.fit(asked, trace, refusals);
    Map<Reading, List<Plan>> groups = new LinkedHashMap<>();
    for (Plan plan : plans) {
      groups.computeIfAbsent(Reading.of(plan), reading -> new ArrayList<>()).add(plan);
    }
    List<Study> studies = new ArrayList<>();
    for (List<Plan> group : groups.values()) {
      List<Plan> left = new ArrayList<>(group);
      Tape tape = write(group, refusals.andThen((plan, fault) -> left.remove(plan)));
      if (tape != null) {
        closers.add(tape::close);
        addStudies(left, tape, studies);
      }
    }
    studies.sort(Comparator.comparingInt(study -> plans.indexOf(study.plan())));
    return studies;
  }

  @Override
  public void close() {
    closers.forEach(Runnable::run);
  }

  private @Nullable Tape write(List<Plan> group, BiConsumer<Plan, RuntimeException> refusals) {
    ReadOptions input = group.get(0).input();
    boolean quiet = !noticed.add(String.valueOf(input.column()));
    try (Stage stage = new Stage("Reading", trace.bytes());
        EventReader reader = trace.read(input.withQuiet(quiet), stage)) {
      Tape tape = TapeWriter.write(reader, group, wantsTimes, refusals);
      String first = reader.firstSkipped();
      if (tape != null && first != null && noticed.add(reader.skipped() + first)) {
        Logger.warn(
            "records skipped for want of a usable value: {}; the first: {}",
            reader.skipped(),
            Printable.of(first));
      }
      return tape;
    }
  }

  private void addStudies(List<Plan> plans, Tape tape, List<Study> studies) {
    Map<Truth.Question, List<Plan>> alike =
        plans.stream().collect(Collectors.groupingBy(plan -> Truth.Question.of(plan.spec())));
    for (List<Plan> group : alike.values()) {
      SampleSpec spec = group.get(0).spec();
      Truth truth = new Truth(tape, spec);
      closers.add(truth::close);
      Exact exact =
          tape.windows().records() == 1 ? truth.reader().next(List.of()) : whole(tape, spec);
      group.forEach(plan -> studies.add(new Study(plan, tape, truth, exact, trials)));
    }
  }

  private static Exact whole(Tape tape, SampleSpec spec) {
    try (Truth truth = new Truth(tape.only(tape.whole()), spec)) {
      return truth.reader().next(List.of());
    }
  }
}
