package dev.thimble.sim.cli;

import dev.thimble.agent.cli.Commands;
import dev.thimble.agent.support.Diagnostics;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The {@code thimble-sim} program. */
@Command(
    name = "thimble-sim",
    description =
        "Replays traces, audits footprints, merges and plots windows, and draws from tables.",
    mixinStandardHelpOptions = true,
    versionProvider = Commands.Version.class,
    scope = ScopeType.INHERIT,
    subcommands = {
      ReplayCommand.class,
      AuditCommand.class,
      SynthCommand.class,
      MergeCommand.class,
      PlotCommand.class,
      ExportCommand.class,
      PickCommand.class,
      DrawCommand.class
    })
public final class SimMain implements Commands.Preparation {
  @Option(
      names = "--log-level",
      paramLabel = "error|warn|info|debug|trace",
      description = Commands.LOG_LEVEL_HELP,
      scope = ScopeType.INHERIT)
  private @Nullable String logLevel;

  @Override
  public void prepare() {
    Diagnostics.startLog(logLevel);
  }

  /** Runs the subcommand that the arguments name. */
  public static void main(String[] args) {
    System.exit(Commands.run(new SimMain(), args));
  }
}
