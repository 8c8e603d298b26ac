package dev.thimble.agent.cli;

import dev.thimble.agent.support.UsageException;
import java.io.FileDescriptor;
import java.io.PrintWriter;
import picocli.CommandLine;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Runs a picocli command with UTF-8 output, one-line errors and the usual exit statuses. */
public final class Commands {
  /** The exit status for bad input or a failed device. */
  public static final int BAD_INPUT = 1;

  /** The exit status for bad usage or configuration. */
  public static final int BAD_USAGE = 2;

  /** The help of {@code --log-level}. */
  public static final String LOG_LEVEL_HELP =
      "The least level to log. Default: THIMBLE_LOG_LEVEL, or else info.";

  static {
    // No flag has these types, and picocli would load them all at every start.
    System.setProperty("picocli.converters.excludes", "java.sql.*,java.time.*");
    System.setProperty("picocli.disable.closures", "true");
  }

  /** A program that has work to do once its flags are parsed, before any subcommand runs. */
  public interface Preparation {
    void prepare();
  }

  private Commands() {}

  /** Runs a command on the process's own streams and returns its exit status. */
  public static int run(Object command, String... args) {
    return run(
        command,
        ExitStatus.writer(FileDescriptor.out),
        ExitStatus.writer(FileDescriptor.err),
        args);
  }

  /** Runs a command, which prints results through {@code spec.commandLine().getOut()}. */
  public static int run(Object command, PrintWriter out, PrintWriter err, String... args) {
    CommandLine line =
        new CommandLine(command)
            .setOut(out)
            .setErr(err)
            .setExpandAtFiles(false)
            .setExecutionStrategy(parsed -> execute(command, parsed))
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setParameterExceptionHandler((fault, unused) -> reportUsage(fault, err))
            .setExecutionExceptionHandler((fault, unused, parsed) -> ExitStatus.report(fault, err));
    return ExitStatus.of(() -> line.execute(args), out, err);
  }

  private static int execute(Object command, CommandLine.ParseResult parsed) {
    try {
      if (command instanceof Preparation program) {
        program.prepare();
      }
    } catch (UsageException e) {
      return ExitStatus.report(e, parsed.commandSpec().commandLine().getErr());
    }
    return new CommandLine.RunLast().execute(parsed);
  }

  private static int reportUsage(ParameterException fault, PrintWriter err) {
    err.println(fault.getMessage());
    UnmatchedArgumentException.printSuggestions(fault, err);
    err.println("Try '" + fault.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
    return BAD_USAGE;
  }

  /** Reports the version in the jar's manifest. */
  public static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = Commands.class.getPackage().getImplementationVersion();
      return new String[] {"Thimble " + (version == null ? "(not packaged)" : version)};
    }
  }
}
