package dev.thimble.agent.cli;

import dev.thimble.agent.config.Config;
import dev.thimble.agent.config.StreamConfig;
import dev.thimble.agent.run.Agent;
import dev.thimble.agent.support.Clock;
import dev.thimble.agent.support.Printable;
import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.support.settings.Spans;
import java.util.StringJoiner;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code thimble-agent run}. */
@Command(
    name = "run",
    description =
        "Samples sensors, packets or logs, and publishes each window, until it is stopped.",
    sortOptions = false)
final class RunCommand implements Callable<Integer> {
  @Spec private CommandSpec command;
  @Mixin private ConfigFlags flags;

  @Option(names = "--for", paramLabel = "SPAN", description = "Stop after this long, such as 10s.")
  private @Nullable String duration;

  @Override
  public Integer call() throws InterruptedException {
    long nanos = nanosToRun();
    Config config = flags.load();
    if (!flags.hasFile()) {
      StringJoiner sources = new StringJoiner(", ", "sampling ", "; Ctrl-C stops");
      for (StreamConfig stream : config.streams()) {
        sources.add(stream.sourceName());
      }
      command.commandLine().getErr().println(Printable.of(sources.toString()));
      command.commandLine().getErr().flush();
    }
    Agent agent = new Agent(config, command.commandLine().getOut(), Clock.SYSTEM);
    Exit.onSignal(agent::stop);
    agent.run(nanos);
    return 0;
  }

  private long nanosToRun() {
    try {
      return duration == null ? Long.MAX_VALUE : Spans.parseNanos(duration);
    } catch (IllegalArgumentException e) {
      throw new SettingException("for", String.valueOf(e.getMessage()));
    }
  }
}
