package dev.thimble.sim.replay;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.codec.JsonOut;
import dev.thimble.agent.config.Config;
import dev.thimble.agent.config.OutputConfig;
import dev.thimble.agent.output.Encoder;
import dev.thimble.agent.output.WireCost;
import dev.thimble.agent.run.check.Forecast;
import dev.thimble.agent.summary.fit.JsonForm;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.Printable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What one plan would send in a day, with all its columns and keys, beside the trace itself.
 *
 * @param plan the plan's label
 * @param forecasts for each output that takes its stream, or with no configuration for each payload
 */
public record DailyBytes(String plan, Map<String, Forecast> forecasts) {
  private static final int RESULTS_A_SERIES = 16;

  /** One for each plan that has windows, if the trace has times. */
  public static List<DailyBytes> of(
      List<Experiment> experiments, long traceBytes, @Nullable Config config) {
    Map<String, List<Experiment>> byPlan = new LinkedHashMap<>();
    for (Experiment experiment : experiments) {
      if (!experiment.plan().rule().isWhole() && experiment.seen() > 0) {
        byPlan
            .computeIfAbsent(experiment.plan().label(), label -> new ArrayList<>())
            .add(experiment);
      }
    }
    List<DailyBytes> all = new ArrayList<>();
    byPlan.forEach(
        (label, series) -> {
          double days =
              (double) series.stream().mapToLong(Experiment::spanNanos).max().orElse(0)
                  / Forecast.DAY;
          if (days > 0) {
            all.add(
                new DailyBytes(label, forecasts(series, days, (double) traceBytes / days, config)));
          }
        });
    return all;
  }

  private static Map<String, Forecast> forecasts(
      List<Experiment> series, double days, double rawADay, @Nullable Config config) {
    String device = config == null ? "board" : config.device();
    Plan plan = series.get(0).plan();
    // The last window of a span is seldom whole.
    double most =
        plan.rule().nanos() > 0
            ? Forecast.DAY / (double) plan.rule().nanos()
            : Double.POSITIVE_INFINITY;
    List<Forecast.Load> loads = new ArrayList<>();
    for (Experiment one : series) {
      List<Report> results = one.typicalResults(RESULTS_A_SERIES, device);
      if (!results.isEmpty()) {
        loads.add(new Forecast.Load(results, Math.min(most, (double) one.windows() / days)));
      }
    }
    Map<String, Forecast> forecasts = new LinkedHashMap<>();
    if (config == null) {
      forecasts.put("full", Forecast.of(WireCost.of(Encoder.FULL), loads, rawADay));
      forecasts.put(
          "summary",
          Forecast.of(WireCost.of(new Encoder(JsonForm.SUMMARY, Long.MAX_VALUE)), loads, rawADay));
      forecasts.put("compact", Forecast.of(WireCost.of(Encoder.COMPACT), loads, rawADay));
      return forecasts;
    }
    for (OutputConfig output : config.outputs()) {
      WireCost cost = output.plan().cost(device);
      if (cost != null && output.takes(Objects.requireNonNull(plan.stream()).name())) {
        forecasts.put(output.name(), Forecast.of(cost, loads, rawADay));
      }
    }
    return forecasts;
  }

  /** A sentence for each forecast. */
  public List<String> lines() {
    return forecasts.entrySet().stream()
        .map(one -> Printable.of(plan + " as " + one.getKey() + ": " + one.getValue().inWords()))
        .toList();
  }

  /** Writes {@code bytes_a_day} and {@code raw_bytes_a_day} into an open object. */
  public void write(JsonGenerator json) throws IOException {
    double raw = Double.NaN;
    json.writeObjectFieldStart("bytes_a_day");
    for (Map.Entry<String, Forecast> one : forecasts.entrySet()) {
      JsonOut.number(json, one.getKey(), Math.ceil(one.getValue().bytesADay()));
      raw = one.getValue().rawADay();
    }
    json.writeEndObject();
    JsonOut.number(json, "raw_bytes_a_day", Math.ceil(raw));
  }
}
