package dev.thimble.agent.cli;

import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** The {@code thimble-agent} program. */
@Command(
    name = "thimble-agent",
    description = "Keeps a small, fair sample of sensor readings and packets.",
    mixinStandardHelpOptions = true,
    versionProvider = Commands.Version.class,
    scope = ScopeType.INHERIT,
    subcommands = {SampleCommand.class, RunCommand.class, CheckCommand.class})
public final class AgentMain {
  /** Runs the subcommand that the arguments name. */
  public static void main(String[] args) {
    Exit.claim();
    Exit.with(Commands.run(new AgentMain(), args));
  }
}
