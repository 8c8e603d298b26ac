package dev.thimble.agent.config;

import dev.thimble.agent.output.OutputPlan;
import dev.thimble.agent.output.StdoutOutput;
import dev.thimble.agent.output.exec.ExecPlan;
import dev.thimble.agent.output.file.FileOutput;
import dev.thimble.agent.output.influx.InfluxPlan;
import dev.thimble.agent.output.mqtt.MqttPlan;
import dev.thimble.agent.output.prometheus.PrometheusOutput;
import dev.thimble.agent.output.sflow.SflowOutput;
import dev.thimble.agent.support.settings.Keys;
import java.util.List;

/** The catalog of outputs. */
public final class OutputCatalog {
  /** What {@code type} may be. */
  public static final List<String> TYPES =
      List.of("stdout", "file", "exec", "mqtt", "influx", "prometheus", "sflow");

  private OutputCatalog() {}

  /** Reads the keys of an output of one of the {@link #TYPES}, and notes their faults. */
  public static OutputPlan plan(String type, Keys keys) {
    // A switch, so that only the outputs in use are loaded.
    return switch (type) {
      case "stdout" -> StdoutOutput.plan(keys);
      case "file" -> FileOutput.plan(keys);
      case "exec" -> ExecPlan.read(keys);
      case "mqtt" -> MqttPlan.read(keys);
      case "influx" -> InfluxPlan.read(keys);
      case "prometheus" -> PrometheusOutput.plan(keys);
      case "sflow" -> SflowOutput.plan(keys);
      default -> throw new IllegalArgumentException("no output " + type);
    };
  }
}
