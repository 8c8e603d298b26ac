package dev.thimble.agent.config;

import dev.thimble.agent.entropy.EntropyChoice;
import dev.thimble.agent.output.Encoder;
import dev.thimble.agent.output.OutputPlan;
import dev.thimble.agent.output.StdoutOutput;
import dev.thimble.agent.output.StreamInfo;
import dev.thimble.agent.support.KernelText;
import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.support.settings.Keys;
import dev.thimble.agent.support.settings.TomlFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;

/** Makes a configuration from a file, or from what the machine has. Touches no device. */
public final class Configs {
  /** Where the kernel's sensors are. */
  public static final Path SYSFS = Path.of("/sys");

  private static final long DEFAULT_CHECKPOINT = TimeUnit.MINUTES.toNanos(1);

  private Configs() {}

  /** Reads a file. All its faults come as one UsageException, a line for each. */
  public static Config read(Path file, Path sysfs) {
    return of(TomlFile.read(file), sysfs);
  }

  /** Samples the sensors that can be found, and prints their windows. */
  public static Config discover(Path sysfs, boolean json) {
    List<StreamConfig> streams = StreamKeys.discover(sysfs, EntropyChoice.AUTO, "10s");
    return new Config(hostName(), null, DEFAULT_CHECKPOINT, streams, List.of(stdout(json)));
  }

  /** The configuration with JSON Lines wherever it prints. */
  public static Config printingJson(Config config) {
    List<OutputConfig> outputs = new ArrayList<>();
    for (OutputConfig output : config.outputs()) {
      OutputPlan plan =
          output.plan() instanceof StdoutOutput.Plan printing ? printing.asJson() : output.plan();
      outputs.add(new OutputConfig(output.name(), plan, output.streams(), output.bufferBytes()));
    }
    return new Config(
        config.device(), config.state(), config.checkpointNanos(), config.streams(), outputs);
  }

  /** Checks the top-level keys and all below them. */
  public static Config of(Keys top, Path sysfs) {
    String device = Objects.requireNonNullElseGet(top.text("device"), Configs::hostName);
    Path state = top.path("state");
    Long checkpoint = top.span("checkpoint", false);
    if (checkpoint != null && !top.has("state")) {
      top.fault("checkpoint", "checkpoints need a folder; add state = \"/var/lib/thimble\"");
    }
    EntropyChoice entropy = StreamKeys.entropy(top, EntropyChoice.AUTO);
    List<Keys> streamTables = top.tables("stream");
    ExclusiveResources claims = new ExclusiveResources();
    List<StreamConfig> found =
        streamTables.isEmpty()
            ? StreamKeys.discover(sysfs, entropy, StreamKeys.DEFAULT_WINDOW)
            : List.of();
    List<String> names = new ArrayList<>();
    for (StreamConfig stream : found) {
      names.add(stream.name());
    }
    for (Keys keys : streamTables) {
      names.add(StreamKeys.name(keys));
    }
    Map<Keys, OutputConfig> outputsByTable = outputs(top.tables("output"), names, claims);
    List<OutputConfig> outputs =
        outputsByTable.isEmpty() ? List.of(stdout(true)) : List.copyOf(outputsByTable.values());
    List<StreamConfig> streams = new ArrayList<>(found);
    for (int i = 0; i < streamTables.size(); i++) {
      Keys keys = streamTables.get(i);
      StreamConfig stream =
          new StreamKeys(keys, claims)
              .read(names.get(i), sysfs, entropy, needPackets(outputs, names.get(i)));
      if (stream != null) {
        streams.add(stream);
      }
    }
    if (streams.size() == names.size()) {
      for (Map.Entry<Keys, OutputConfig> output : outputsByTable.entrySet()) {
        noteObjections(output.getKey(), output.getValue(), device, streams);
        if (output.getValue().plan().takesOnlyPackets()) {
          requirePackets(output.getKey(), output.getValue(), streams);
        }
      }
    }
    top.refuseOthers();
    top.throwFaults();
    return new Config(
        device,
        state,
        checkpoint == null ? DEFAULT_CHECKPOINT : checkpoint,
        List.copyOf(streams),
        outputs);
  }

  private static Map<Keys, OutputConfig> outputs(
      List<Keys> tables, List<String> streams, ExclusiveResources claims) {
    Map<Keys, OutputConfig> outputs = new LinkedHashMap<>();
    Map<String, Integer> counts = new HashMap<>();
    for (Keys keys : tables) {
      String type =
          keys.requiredText("type", "stdout") == null
              ? ""
              : keys.choice("type", OutputCatalog.TYPES, "");
      if (type.isEmpty()) {
        continue;
      }
      OutputPlan plan = OutputCatalog.plan(type, keys);
      if (type.equals("mqtt")) {
        claims.session(keys);
      }
      List<String> taken = keys.choices("streams", "stream", streams);
      long buffer = keys.bytes("buffer", 1, OutputConfig.DEFAULT_BUFFER);
      keys.refuseOthers();
      for (Map.Entry<String, Path> file : plan.files().entrySet()) {
        claims.write(keys, file.getKey(), file.getValue());
      }
      int number = counts.getOrDefault(type, 0) + 1;
      counts.put(type, number);
      outputs.put(
          keys, new OutputConfig(number == 1 ? type : type + "-" + number, plan, taken, buffer));
    }
    return outputs;
  }

  private static void noteObjections(
      Keys keys, OutputConfig output, String device, List<StreamConfig> streams) {
    List<StreamInfo> taken = new ArrayList<>();
    for (StreamConfig stream : streams) {
      if (output.takes(stream.name())) {
        taken.add(stream.info());
      }
    }
    for (String objection : output.plan().objections(taken)) {
      keys.fault("streams", objection);
    }
    try {
      output.plan().admit(device, taken);
    } catch (SettingException e) {
      keys.fault(e.key(), e.problem());
    }
  }

  // What a pipe or a program gives shows only when it is read, and is judged then.
  private static void requirePackets(Keys keys, OutputConfig output, List<StreamConfig> streams) {
    List<StreamConfig> possible = new ArrayList<>();
    for (StreamConfig stream : streams) {
      if (output.takes(stream.name()) && stream.source().mayHavePackets()) {
        possible.add(stream);
      }
    }
    if (possible.isEmpty()) {
      keys.fault("pcap", "none of this output's streams has packets; give it a path, for windows");
    } else if (possible.size() == 1) {
      streams.set(streams.indexOf(possible.get(0)), possible.get(0).requiringPackets());
    }
  }

  private static boolean needPackets(List<OutputConfig> outputs, String stream) {
    for (OutputConfig output : outputs) {
      if (output.plan().needsPackets() && output.takes(stream)) {
        return true;
      }
    }
    return false;
  }

  private static OutputConfig stdout(boolean json) {
    return new OutputConfig(
        "stdout",
        new StdoutOutput.Plan(json, Encoder.FULL),
        List.of(),
        OutputConfig.DEFAULT_BUFFER);
  }

  // From the kernel, because InetAddress may ask a name server.
  private static String hostName() {
    String name = KernelText.read("/proc/sys/kernel/hostname");
    return name.isEmpty() ? "localhost" : name;
  }
}
