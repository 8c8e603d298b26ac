package dev.thimble.agent.cli;

import dev.thimble.agent.support.Diagnostics;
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
import java.util.concurrent.Callable;

/** Turns a command's faults into one line and an exit status. */
final class ExitStatus {
  private ExitStatus() {}

  /** Runs a command, and flushes its streams. */
  static int of(Callable<Integer> command, PrintWriter out, PrintWriter err) {
    try {
      int status = command.call();
      return out.checkError() && status == 0 ? Commands.BAD_INPUT : status;
    } catch (Exception e) {
      return report(e, err);
    } catch (OutOfMemoryError e) {
      long megabytes = Runtime.getRuntime().maxMemory() >> 20;
      Diagnostics.fatal(
          "this needs more than the "
              + megabytes
              + " MB of heap that Java has; ask for less, or raise it with JAVA_OPTS=-Xmx1g",
          err);
      return Commands.BAD_INPUT;
    } finally {
      out.flush();
      err.flush();
    }
  }

  /** Any fault that is not the user's or a device's is a bug, and keeps its stack trace. */
  static int report(Exception fault, PrintWriter err) {
    if (fault instanceof UsageException || fault instanceof InvalidPathException) {
      Diagnostics.fatal(String.valueOf(fault.getMessage()), err);
      return Commands.BAD_USAGE;
    }
    if (fault instanceof InputException) {
      Diagnostics.fatal(String.valueOf(fault.getMessage()), err);
    } else if (fault instanceof UncheckedIOException io && io.getCause() != null) {
      Diagnostics.fatal(IoFaults.reason(io.getCause()), err);
    } else {
      fault.printStackTrace(err);
    }
    return fault instanceof StatusCommand.NotRunning
        ? StatusCommand.NotRunning.STATUS
        : Commands.BAD_INPUT;
  }

  static PrintWriter writer(FileDescriptor descriptor) {
    return new PrintWriter(
        new OutputStreamWriter(new FileOutputStream(descriptor), StandardCharsets.UTF_8));
  }
}
