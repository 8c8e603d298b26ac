package dev.thimble.agent.cli;

import java.io.FileDescriptor;
import java.io.PrintWriter;
import java.util.Arrays;
import java.util.List;

/** The {@code thimble-agent} program. */
public final class AgentMain {
  static final List<Subcommand> COMMANDS =
      List.of(
          new SampleCommand(),
          new InspectCommand(),
          new RunCommand(),
          new CheckCommand(),
          new StatusCommand());

  private AgentMain() {}

  /** Runs the subcommand that the arguments name. */
  public static void main(String[] args) {
    Exit.claim();
    Exit.with(
        run(ExitStatus.writer(FileDescriptor.out), ExitStatus.writer(FileDescriptor.err), args));
  }

  /** The same on these streams. Returns the exit status. */
  public static int run(PrintWriter out, PrintWriter err, String... args) {
    return ExitStatus.of(
        () -> {
          for (Subcommand command : COMMANDS) {
            PlainArguments plain =
                args.length > 0 && args[0].equals(command.name())
                    ? PlainArguments.of(command, Arrays.asList(args).subList(1, args.length))
                    : null;
            if (plain != null) {
              command.run(plain.flags(), plain.operands(), out, err);
              return 0;
            }
          }
          return Commands.run(new AgentUsage(), out, err, args);
        },
        out,
        err);
  }
}
