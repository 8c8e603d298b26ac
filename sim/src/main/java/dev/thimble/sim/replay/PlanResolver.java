package dev.thimble.sim.replay;

import dev.thimble.agent.config.StreamConfig;
import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.item.Subject;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.source.sensor.PolledSource;
import dev.thimble.agent.statistic.top.TopStatistic;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.support.UsageException;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.agent.window.spec.WindowRule;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Settles what only the trace can tell about a plan: its column, its windows and its queries. */
final class PlanResolver {
  // Each goes to the samplers that can answer it, and is refused only if none can.
  private static final List<Setting<?>> QUESTIONS = List.of(Questions.FRACTION, Questions.TOP);

  private PlanResolver() {}

  static List<Plan> fit(
      List<Plan> asked, TraceFiles trace, BiConsumer<Plan, RuntimeException> refusals) {
    Map<ReadOptions, EventShape> shapes = new HashMap<>();
    Map<Plan, List<Subject>> subjects = new LinkedHashMap<>();
    for (Plan original : asked) {
      Plan plan = withColumn(original, trace);
      EventShape shape = shapes.computeIfAbsent(plan.input(), trace::shape);
      try {
        List<Subject> own = subjectsOf(plan, shape);
        subjects.put(withTimes(plan, shape, trace), own);
      } catch (SettingException e) {
        refusals.accept(plan, e);
      }
    }
    List<Plan> plans = new ArrayList<>();
    subjects.forEach(
        (plan, own) -> {
          Plan answerable = plan;
          for (Setting<?> question : QUESTIONS) {
            List<String> texts = new ArrayList<>();
            for (String text : plan.spec().settings().texts(question)) {
              SettingException fault = faultOf(question, text, own);
              if (fault == null) {
                texts.add(text);
              } else if (subjects.values().stream()
                  .allMatch(s -> faultOf(question, text, s) != null)) {
                throw fault;
              }
            }
            answerable =
                texts.isEmpty()
                    ? without(question, answerable)
                    : answerable.withAll(question, texts);
          }
          plans.add(answerable);
        });
    return plans;
  }

  private static List<Subject> subjectsOf(Plan plan, EventShape shape) {
    Plan unasked = without(Questions.TOP, without(Questions.FRACTION, plan));
    return IntStream.range(0, plan.spec().columns())
        .mapToObj(column -> unasked.spec().ofColumn(column).subject(shape))
        .toList();
  }

  // The counters go with the top that they serve.
  private static Plan without(Setting<?> question, Plan plan) {
    Plan kept = question.equals(Questions.TOP) ? plan.with(TopStatistic.COUNTERS, null) : plan;
    return kept.withAll(question, List.of());
  }

  private static @Nullable SettingException faultOf(
      Setting<?> question, String text, List<Subject> subjects) {
    try {
      subjects.forEach(Questions.of(Settings.NONE.with(question, text))::requireFieldsOf);
      return null;
    } catch (SettingException e) {
      return e;
    }
  }

  // A log of several sensors is likely to name its columns after their streams.
  private static Plan withColumn(Plan plan, TraceFiles trace) {
    StreamConfig stream = plan.stream();
    if (stream == null || plan.input().column() != null) {
      return plan;
    }
    ReadOptions named = plan.input().with(ReadOptions.COLUMN, stream.name());
    try {
      boolean packets = trace.shape(named).kind() == EventKind.PACKETS;
      return packets ? plan : new Plan(stream, plan.spec(), named, plan.rule());
    } catch (InputException | UsageException e) {
      return plan;
    }
  }

  // Readings with no times of their own are taken to come at the stream's pace.
  private static Plan withTimes(Plan plan, EventShape shape, TraceFiles trace) {
    StreamConfig stream = plan.stream();
    WindowRule rule = plan.rule();
    if (stream != null && rule.nanos() > 0 && !shape.timed()) {
      Long every = stream.source() instanceof PolledSource polled ? polled.periodNanos() : null;
      rule =
          every == null ? WindowRule.WHOLE : new WindowRule(Math.max(1, rule.nanos() / every), 0);
      Diagnostics.warn(
          trace.name()
              + ": it has no times, so a window of "
              + stream.name()
              + " holds "
              + (every == null ? "the whole trace" : rule.events() + " events"));
    }
    boolean needed =
        rule.nanos() > 0 || (plan.spec().needsTimes() && (stream == null || shape.timed()));
    return new Plan(stream, plan.spec(), plan.input().withNeedsTimes(needed), rule);
  }
}
