package dev.thimble.agent.cli;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.PositionalParamSpec;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.Spec;

/** The agent's commands for picocli, which writes the help and explains a faulty command line. */
@Command(
    name = "thimble-agent",
    description = "Counts sensor readings and packets, and keeps a small, fair sample of them.",
    mixinStandardHelpOptions = true,
    versionProvider = Commands.Version.class,
    scope = ScopeType.INHERIT)
public final class AgentUsage {
  @Spec
  void addTo(CommandSpec program) {
    for (Subcommand command : AgentMain.COMMANDS) {
      program.addSubcommand(command.name(), new Parsed(command).spec);
    }
  }

  private static final class Parsed implements Callable<Integer> {
    private final Subcommand command;
    private final CommandSpec spec = CommandSpec.wrapWithoutInspection(this);
    private final SettingFlags flags;

    Parsed(Subcommand command) {
      this.command = command;
      Subcommand.Operands operands = command.operands();
      spec.usageMessage()
          .description(command.description())
          .sortOptions(false)
          .abbreviateSynopsis(operands.required());
      spec.addPositional(
          PositionalParamSpec.builder()
              .paramLabel(operands.label())
              .description(operands.help())
              .type(operands.required() ? String[].class : String.class)
              .index(operands.required() ? "0..*" : "0")
              .arity(operands.required() ? "1..*" : "0..1")
              .required(operands.required())
              .build());
      flags = new SettingFlags(command.flags());
      command.flagGroups().forEach((heading, group) -> flags.addTo(spec, heading, group));
      List<String> examples = command.examples();
      if (!examples.isEmpty()) {
        spec.usageMessage()
            .footerHeading("%nExamples:%n")
            .footer(
                IntStream.range(0, examples.size())
                    .mapToObj(line -> "  ".repeat(1 + line % 2) + examples.get(line))
                    .toArray(String[]::new));
      }
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
      List<String> operands = spec.positionalParameters().get(0).originalStringValues();
      command.run(
          flags.settings(), operands, spec.commandLine().getOut(), spec.commandLine().getErr());
      return 0;
    }
  }
}
