package dev.thimble.agent.output.file;

import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.item.Subject;
import dev.thimble.agent.output.Encoder;
import dev.thimble.agent.output.Output;
import dev.thimble.agent.output.OutputContext;
import dev.thimble.agent.output.OutputPlan;
import dev.thimble.agent.output.StreamInfo;
import dev.thimble.agent.output.WireCost;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.IoFaults;
import dev.thimble.agent.support.files.SafeNames;
import dev.thimble.agent.support.files.Writable;
import dev.thimble.agent.support.settings.Keys;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Appends windows to a JSON Lines file, and their packets to pcap files. */
public final class FileOutput implements Output {
  private static final long DEFAULT_MAX_BYTES = 16 << 20;
  private static final int DEFAULT_KEEP = 4;
  // Keys may never repeat, and each file is bounded only by itself.
  private static final int MAX_KEYED_FILES = 256;

  private final Plan plan;
  private final @Nullable WindowLog windowLog;
  private final Map<Path, PacketLog> packetLogs = new HashMap<>();
  // How far a failed batch got. It is offered again unchanged, and must add no repeats.
  private int logged;
  private final Set<String> withoutPackets = new HashSet<>();
  private int captured;

  private FileOutput(Plan plan) {
    this.plan = plan;
    Path path = plan.files().get("path");
    windowLog = path == null ? null : new WindowLog(plan.rotating(path), plan.encoder());
  }

  /** Reads the keys. */
  public static OutputPlan plan(Keys keys) {
    Map<String, Path> files = new LinkedHashMap<>();
    for (String key : List.of("path", "pcap")) {
      Path file = keys.path(key);
      if (file != null) {
        files.put(key, file);
      }
    }
    if (!keys.has("path") && !keys.has("pcap")) {
      keys.requiredText("path", "/var/lib/thimble/windows.jsonl");
    } else if (keys.peek("path").endsWith(".pcap")) {
      keys.fault("path", "it takes JSON Lines; name a capture with the key pcap");
    }
    long maxBytes = keys.bytes("max_bytes", 1, DEFAULT_MAX_BYTES);
    return new Plan(
        files,
        maxBytes,
        (int) keys.whole("keep", 1, 1000, DEFAULT_KEEP),
        Encoder.read(keys, false));
  }

  @Override
  public void publish(List<Report> windows) {
    if (windowLog != null) {
      RotatingFile file = windowLog.file();
      try (file) {
        for (; logged < windows.size(); logged++) {
          windowLog.append(windows.get(logged));
        }
      } catch (IOException e) {
        throw IoFaults.cannot("write", file.path(), e);
      }
    }
    for (; captured < windows.size(); captured++) {
      capture(windows.get(captured).summary());
    }
    logged = 0;
    captured = 0;
  }

  private void capture(Summary window) {
    Path pattern = plan.files().get("pcap");
    boolean packets = window.design().subject().kind() == EventKind.PACKETS;
    if (plan.takesOnlyPackets()
        && !packets
        && window.tally().seen() > 0
        && withoutPackets.add("" + window.label().stream())) {
      Diagnostics.warn(
          pattern + ": stream " + window.label().stream() + " has no packets to write");
    }
    if (pattern == null
        || window.design().subject() != Subject.PACKETS
        || !window.items().hasRecords()) {
      return;
    }
    Path path = pathOf(pattern, window.label());
    PacketLog log = packetLogs.computeIfAbsent(path, unused -> new PacketLog(plan.rotating(path)));
    RotatingFile file = log.file();
    try (file) {
      log.append(window.items());
    } catch (IOException e) {
      throw IoFaults.cannot("write", path, e);
    }
  }

  private Path pathOf(Path pattern, Label label) {
    Path own = fill(pattern, label);
    boolean crowded =
        label.key() != null && packetLogs.size() >= MAX_KEYED_FILES && !packetLogs.containsKey(own);
    return crowded ? fill(pattern, label.with(Label.Tag.KEY, Label.NULL_KEY)) : own;
  }

  // A safe name has no braces, so it cannot act as a placeholder.
  private static Path fill(Path pattern, Label label) {
    return Path.of(
        pattern
            .toString()
            .replace("{stream}", safe(label.stream()))
            .replace("{column}", safe(label.column()))
            .replace("{key}", safe(label.keyText())));
  }

  private static String safe(@Nullable String name) {
    return name == null ? "-" : SafeNames.of(name);
  }

  private record Plan(Map<String, Path> files, long maxBytes, int keep, Encoder encoder)
      implements OutputPlan {
    @Override
    public void admit(String device, List<StreamInfo> streams) {
      encoder.admit(device, streams);
    }

    @Override
    public @Nullable WireCost cost(String device) {
      return files.containsKey("path") ? WireCost.of(encoder) : null;
    }

    @Override
    public Output open(OutputContext context) {
      return new FileOutput(this);
    }

    @Override
    public String check(String device) {
      List<String> names = new ArrayList<>();
      for (Path file : files.values()) {
        Writable.requireFile(file);
        names.add(file.toString());
      }
      return "can write " + String.join(" and ", names);
    }

    @Override
    public boolean needsPackets() {
      return files.containsKey("pcap");
    }

    @Override
    public boolean takesOnlyPackets() {
      return !files.containsKey("path");
    }

    RotatingFile rotating(Path path) {
      return new RotatingFile(path, maxBytes, keep);
    }
  }
}
