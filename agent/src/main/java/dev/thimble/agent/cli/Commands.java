package dev.thimble.agent.cli;

import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.IoFaults;
import dev.thimble.agent.support.UsageException;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.InvalidPathException;
import picocli.CommandLine;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** What both programs share: UTF-8 output, one-line errors and the exit statuses. */
public final class Commands {
  /** The exit status for bad input or a failed device. */
  public static final int BAD_INPUT = 1;

  /** The exit status for bad usage or configuration. */
  public static final int BAD_USAGE = 2;

  static {
    // No flag has these types, and picocli would load them all at every start.
    System.setProperty("picocli.converters.excludes", "java.sql.*,java.time.*");
    System.setProperty("picocli.disable.closures", "true");
  }

  private Commands() {}

  /** Runs a command on the process's own streams and returns its exit status. */
  public static int run(Object command, String... args) {
    return run(command, writer(FileDescriptor.out), writer(FileDescriptor.err), args);
  }

  /** Runs a command, which prints results through {@code spec.commandLine().getOut()}. */
  public static int run(Object command, PrintWriter out, PrintWriter err, String... args) {
    CommandLine line =
        new CommandLine(command)
            .setOut(out)
            .setErr(err)
            .setExpandAtFiles(false)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setParameterExceptionHandler((fault, unused) -> reportUsage(fault, err))
            .setExecutionExceptionHandler((fault, unused, parsed) -> report(fault, err));
    try {
      int status = line.execute(args);
      return out.checkError() && status == 0 ? BAD_INPUT : status;
    } catch (OutOfMemoryError e) {
      long megabytes = Runtime.getRuntime().maxMemory() >> 20;
      err.println(
          "this needs more than the "
              + megabytes
              + " MB of heap that Java has; ask for less, or raise it with JAVA_OPTS=-Xmx1g");
      return BAD_INPUT;
    } finally {
      out.flush();
      err.flush();
    }
  }

  private static int reportUsage(ParameterException fault, PrintWriter err) {
    err.println(fault.getMessage());
    UnmatchedArgumentException.printSuggestions(fault, err);
    err.println("Try '" + fault.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
    return BAD_USAGE;
  }

  private static int report(Exception fault, PrintWriter err) throws Exception {
    if (fault instanceof UsageException || fault instanceof InvalidPathException) {
      err.println(fault.getMessage());
      return BAD_USAGE;
    }
    if (fault instanceof InputException) {
      err.println(fault.getMessage());
      return BAD_INPUT;
    }
    if (fault instanceof UncheckedIOException io && io.getCause() != null) {
      err.println(IoFaults.reason(io.getCause()));
      return BAD_INPUT;
    }
    throw fault;
  }

  private static PrintWriter writer(FileDescriptor descriptor) {
    return new PrintWriter(
        new OutputStreamWriter(new FileOutputStream(descriptor), StandardCharsets.UTF_8));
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
