package dev.thimble.agent.source.process;

import dev.thimble.agent.source.Pump;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.Formatting;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.IoFaults;
import java.io.EOFException;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.lang.ProcessBuilder.Redirect;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A running program, as the stream of its standard output. It never outlives the agent. The stream
 * ends cleanly only if the program did; otherwise its end counts as cut off.
 *
 * <p>One thread reads. Any may close it, and the stream then soon ends.
 */
public final class Child extends ProgramOutput {
  private static final long GRACE_MILLIS = 1000;
  private static final int BLOCK_BYTES = 8192;
  private static final int SIGNALLED = 128;
  private static final int LAST_SIGNAL = 64;
  private static final int SIGINT = 2;
  private static final int SIGTERM = 15;

  private final String name;
  private final Process process;
  private final Limit limit;
  private final String ids;
  private final ErrorLines errors;
  private final InputStream output;
  private final Thread listener;
  private final Thread supervisor;
  private volatile long since = System.nanoTime();
  private volatile boolean waiting;
  private volatile boolean closed;
  private volatile boolean hung;

  /**
   * When a program counts as hung, and is ended.
   *
   * @param nanos how long it may take, or 0 for ever
   * @param ofSilence whether that is for each piece of output, and not for the whole run
   */
  public record Limit(long nanos, boolean ofSilence) {
    /** It never does. */
    public static final Limit NONE = new Limit(0, false);

    String inWords() {
      return Formatting.plain(nanos / 1e9) + " s";
    }
  }

  private Child(String name, Process process, boolean group, Limit limit, ErrorLines errors) {
    this.name = name;
    this.process = process;
    this.limit = limit;
    this.errors = errors;
    ids = (group ? "-" + process.pid() + " " : "") + process.pid();
    // A user's program may leave a detached child that holds its output open.
    output =
        group
            ? Pump.start(process.getInputStream(), name + " output", BLOCK_BYTES)
            : process.getInputStream();
    listener = new Thread(() -> errors.read(process.getErrorStream()), name + " errors");
    supervisor = new Thread(this::supervise, name + " supervisor");
  }

  /** Starts one of the system's tools, which starts no others. It stays in the agent's session. */
  public static Child start(List<String> command, Limit limit, ErrorLines errors) {
    return start(command, false, limit, errors, null);
  }

  /** Starts a program in a process group of its own, all of which ends with it. */
  public static Child startGroup(List<String> command, Limit limit, ErrorLines errors) {
    return start(command, true, limit, errors, null);
  }

  /** The same with this as its standard input. Its standard output is discarded. */
  public static Child startFed(List<String> command, Limit limit, ErrorLines errors, byte[] input) {
    return start(command, true, limit, errors, input);
  }

  private static Child start(
      List<String> command,
      boolean group,
      Limit limit,
      ErrorLines errors,
      byte @Nullable [] input) {
    String name = command.get(0);
    List<String> found = new ArrayList<>(command);
    found.set(0, locate(name));
    Process process = null;
    try {
      Guard.prepare();
      ProcessBuilder builder = Programs.builder(group ? Programs.detached(found) : found);
      // With this, any child could speak to systemd in the agent's name.
      builder.environment().remove("NOTIFY_SOCKET");
      if (!group) {
        // The agent's own tools are understood by their English messages.
        builder.environment().put("LC_ALL", "C");
      }
      process = builder.redirectOutput(input == null ? Redirect.PIPE : Redirect.DISCARD).start();
      Child child = new Child(name, process, group, limit, errors);
      Guard.keep(child.ids);
      if (input == null) {
        process.getOutputStream().close();
      } else {
        Thread feeder = new Thread(() -> child.feed(input), name + " input");
        feeder.setDaemon(true);
        feeder.start();
      }
      for (Thread thread : List.of(child.listener, child.supervisor)) {
        thread.setDaemon(true);
        thread.start();
      }
      return child;
    } catch (IOException e) {
      if (process != null) {
        process.destroyForcibly();
      }
      throw new InputException("cannot start " + name + ": " + IoFaults.reason(e), e);
    }
  }

  private void feed(byte[] input) {
    try (OutputStream in = process.getOutputStream()) {
      in.write(input);
    } catch (IOException e) {
      Diagnostics.debug(name + " did not read all its input");
    }
  }

  /** The file that a command's first word names, or an InputException that says how to fix it. */
  public static String locate(String name) {
    String program = Programs.find(name);
    if (program != null) {
      return program;
    }
    String cause = "it is not on the PATH; install it, or give its whole path";
    if (name.contains("/") && new File(name).exists()) {
      cause = "the user " + System.getProperty("user.name") + " may not run it; see to chmod +x";
    } else if (name.contains(" ")) {
      cause = "there is no shell, so write each word apart, as in [\"rtl_433\", \"-F\", \"json\"]";
    } else if (name.contains("/")) {
      cause = "no such file";
    }
    throw new InputException("cannot start " + name + ": " + cause);
  }

  /** Waits for the program's end, or brings it about, and then ends all that it left behind. */
  private void supervise() {
    try {
      awaitEndOrLimit();
    } catch (InterruptedException e) {
      // That is how close wakes this thread.
      closed = true;
    }
    try {
      if (process.isAlive()) {
        // Process.destroy would also close the pipes, and lose the last output.
        process.toHandle().destroy();
        awaitGrace();
      }
      process.toHandle().destroyForcibly();
      if (ids.startsWith("-")) {
        Guard.signal("KILL", ids);
      }
      Guard.forget(ids);
    } catch (IOException e) {
      Diagnostics.warn("cannot end what " + name + " started: " + IoFaults.reason(e));
    }
    if (output instanceof Pump pump) {
      pump.endAtNextPause();
    }
  }

  private void awaitEndOrLimit() throws InterruptedException {
    if (limit.nanos() == 0) {
      process.waitFor();
      return;
    }
    long left = limit.nanos();
    while (left > 0 && !process.waitFor(left, TimeUnit.NANOSECONDS)) {
      // A program that waits for its reader is not silent.
      left =
          limit.ofSilence() && !waiting ? limit.nanos() : since + limit.nanos() - System.nanoTime();
    }
    hung = left <= 0;
  }

  private void awaitGrace() {
    long end = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(GRACE_MILLIS);
    while (process.isAlive() && end - System.nanoTime() > 0) {
      Thread.interrupted();
      LockSupport.parkNanos(5_000_000);
    }
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    if (limit.ofSilence()) {
      since = System.nanoTime();
    }
    waiting = true;
    int count = output.read(into, offset, length);
    waiting = false;
    if (count < 0 && !succeeded()) {
      throw new EOFException();
    }
    return count;
  }

  @Override
  public int available() throws IOException {
    return process.getInputStream().available();
  }

  /** Waits for the program's end, and says whether it came by itself and with status 0. */
  public boolean succeeded() throws InterruptedIOException {
    try {
      supervisor.join();
      listener.join(GRACE_MILLIS);
      return process.waitFor() == 0 && !hung && !closed;
    } catch (InterruptedException e) {
      throw interrupted();
    }
  }

  /** Whether it has ended by itself, with this status. */
  public boolean endedWith(int status) {
    return !hung && !process.isAlive() && process.exitValue() == status;
  }

  /** After {@link #awaitFault}: what its last messages say went wrong. */
  public Complaint complaint() {
    return Complaint.in(errors.last());
  }

  /** The first word of its command. */
  public String name() {
    return name;
  }

  /** Whether it was ended for passing its limit. */
  public boolean hung() {
    return hung;
  }

  /** Sends the program a signal, such as {@code USR1}. */
  public void signal(String signal) throws IOException {
    Guard.signal(signal, ids);
  }

  @Override
  public @Nullable String awaitFault() {
    try {
      succeeded();
    } catch (InterruptedIOException e) {
      return null;
    }
    if (hung) {
      String what = limit.ofSilence() ? " wrote nothing for " : " was still running after ";
      return closed ? null : name + what + limit.inWords() + ", and was ended";
    }
    int status = process.exitValue();
    if (!ids.startsWith("-") && (status == SIGNALLED + SIGINT || status == SIGNALLED + SIGTERM)) {
      awaitClose();
    }
    String how =
        status > SIGNALLED && status <= SIGNALLED + LAST_SIGNAL
            ? " was killed by signal " + (status - SIGNALLED)
            : " ended with status " + status;
    String advice =
        status == 0 && ids.startsWith("-") ? "; for a program that prints once, set every" : "";
    return closed
        ? null
        : name + how + (errors.last().isEmpty() ? "" : ": " + errors.last()) + advice;
  }

  /** Ctrl-C reaches a program of the agent's group too, a moment before the agent closes it. */
  public void awaitClose() {
    for (int waited = 0; !closed && waited < GRACE_MILLIS; waited += 10) {
      LockSupport.parkNanos(10_000_000);
    }
  }

  @Override
  public void close() {
    closed = true;
    supervisor.interrupt();
  }
}
