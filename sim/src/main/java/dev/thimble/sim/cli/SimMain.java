package dev.thimble.sim.cli;

import dev.thimble.agent.cli.Commands;
import picocli.CommandLine.Command;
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
      PickCommand.class,
      DrawCommand.class
    })
public final class SimMain {
  /** Runs the subcommand that the arguments name. */
  public static void main(String[] args) {
    System.exit(Commands.run(new SimMain(), args));
  }
}
