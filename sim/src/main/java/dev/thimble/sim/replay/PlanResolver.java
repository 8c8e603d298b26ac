package dev.thimble.sim.replay;

import dev.thimble.agent.config.StreamConfig;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.source.sensor.PolledSource;
import dev.thimble.agent.summary.Query;
import dev.thimble.agent.summary.Subject;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.Log;
import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.support.UsageException;
import dev.thimble.agent.window.WindowRule;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Settles what only the trace can tell about a plan: its column, its windows and its queries. */
final class PlanResolver {
  private PlanResolver() {}

  static List<Plan> fit(
      List<Plan> asked, TraceFile trace, BiConsumer<Plan, RuntimeException> refusals) {
    Map<ReadOptions, EventShape> shapes = new HashMap<>();
    Map<Plan, Subject> subjects = new LinkedHashMap<>();
    for (Plan original : asked) {
      Plan plan = withColumn(original, trace);
      EventShape shape = shapes.computeIfAbsent(plan.input(), trace::shape);
      try {
        Subject subject = plan.withFractions(List.of()).spec().subject(shape);
        subjects.put(withTimes(plan, shape, trace), subject);
      } catch (SettingException e) {
        refusals.accept(plan, e);
      }
    }
    List<Plan> plans = new ArrayList<>();
    subjects.forEach(
        (plan, subject) -> {
          List<String> queries = new ArrayList<>();
          for (Query query : plan.spec().fractions()) {
            String fault = faultOf(query, subject);
            if (fault == null) {
              queries.add(query.text());
            } else if (subjects.values().stream().allMatch(s -> faultOf(query, s) != null)) {
              throw new SettingException("fraction", fault);
            }
          }
          plans.add(plan.withFractions(queries));
        });
    return plans;
  }

  private static @Nullable String faultOf(Query query, Subject subject) {
    try {
      query.requireFieldsOf(subject);
      return null;
    } catch (IllegalArgumentException e) {
      return String.valueOf(e.getMessage());
    }
  }

  // A log of several sensors is likely to name its columns after their streams.
  private static Plan withColumn(Plan plan, TraceFile trace) {
    StreamConfig stream = plan.stream();
    if (stream == null || plan.input().column() != null) {
      return plan;
    }
    ReadOptions named = plan.input().with(ReadOptions.COLUMN, stream.name());
    try {
      boolean packets = trace.shape(named).packets();
      return packets ? plan : new Plan(stream, plan.spec(), named, plan.rule());
    } catch (InputException | UsageException e) {
      return plan;
    }
  }

  // Readings with no times of their own are taken to come at the stream's pace.
  private static Plan withTimes(Plan plan, EventShape shape, TraceFile trace) {
    StreamConfig stream = plan.stream();
    WindowRule rule = plan.rule();
    if (stream != null && rule.nanos() > 0 && !shape.timed()) {
      Long every = stream.source() instanceof PolledSource polled ? polled.periodNanos() : null;
      rule =
          every == null ? WindowRule.WHOLE : new WindowRule(Math.max(1, rule.nanos() / every), 0);
      Log.warn(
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
