package dev.thimble.agent.cli;

import dev.thimble.agent.config.Config;
import dev.thimble.agent.config.StreamConfig;
import dev.thimble.agent.run.Agent;
import dev.thimble.agent.run.check.HeapNeed;
import dev.thimble.agent.support.Clock;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.Printable;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.agent.support.settings.Spans;
import java.io.PrintWriter;
import java.util.List;
import java.util.StringJoiner;

/** {@code thimble-agent run}. */
final class RunCommand implements Subcommand {
  private static final Setting<Long> FOR =
      Setting.of("for", "SPAN", "Stop after this long, such as 10s.", Spans::parseNanos);

  @Override
  public String name() {
    return "run";
  }

  @Override
  public String description() {
    return "Samples sensors, packets or logs, and publishes each window, until it is stopped.";
  }

  @Override
  public Operands operands() {
    return ConfigFlags.FILE;
  }

  @Override
  public List<Setting<?>> flags() {
    return List.of(ConfigFlags.SYSFS, ConfigFlags.JSON, FOR, ConfigFlags.LOG_LEVEL);
  }

  @Override
  public void run(Settings flags, List<String> file, PrintWriter out, PrintWriter err)
      throws InterruptedException {
    Config config = ConfigFlags.load(flags, file);
    if (file.isEmpty()) {
      StringJoiner sources = new StringJoiner(", ", "sampling ", "; Ctrl-C stops");
      for (StreamConfig stream : config.streams()) {
        sources.add(stream.sourceName());
      }
      err.println(Printable.of(sources.toString()));
      err.flush();
    }
    String shortfall = HeapNeed.shortfall(config);
    if (shortfall != null) {
      Diagnostics.warn("it may run out of memory: " + shortfall);
    }
    Agent agent = new Agent(config, out, Clock.SYSTEM);
    Exit.onSignal(agent::stop);
    try {
      agent.run(flags.get(FOR, Long.MAX_VALUE));
    } finally {
      Exit.soon();
    }
  }
}
