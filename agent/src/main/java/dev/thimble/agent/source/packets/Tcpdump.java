package dev.thimble.agent.source.packets;

import dev.thimble.agent.source.BlockStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** A running tcpdump, as the stream of its capture. After {@link #close} the stream soon ends. */
final class Tcpdump extends BlockStream {
  private static final long COUNTS_EVERY_MILLIS = 100;
  private static final long GRACE_MILLIS = 1000;
  private static final int SMALL_READ = 8 << 10;
  private static final long GATHER_NANOS = 500_000;

  private final Process process;
  private final Signaller signaller;
  private final InputStream capture;
  private final TcpdumpMessages messages;
  private final Thread listener;
  private final Thread supervisor;
  private volatile boolean flowing;
  private volatile boolean closed;
  private boolean gather;

  private Tcpdump(Process process, Signaller signaller) {
    this.process = process;
    this.signaller = signaller;
    capture = process.getInputStream();
    messages = new TcpdumpMessages(process.getErrorStream());
    listener = new Thread(messages, "tcpdump messages");
    supervisor = new Thread(this::supervise, "tcpdump supervisor");
  }

  static Tcpdump start(List<String> command) throws IOException {
    Signaller signaller = new Signaller();
    Process process = null;
    try {
      process = new ProcessBuilder(command).start();
      signaller.watch(process);
      process.getOutputStream().close();
    } catch (IOException e) {
      if (process != null) {
        process.destroyForcibly();
      }
      signaller.dismiss();
      throw e;
    }
    Tcpdump tcpdump = new Tcpdump(process, signaller);
    for (Thread thread : List.of(tcpdump.listener, tcpdump.supervisor)) {
      thread.setDaemon(true);
      thread.start();
    }
    return tcpdump;
  }

  /** Asks for the counts while packets flow, since only then can any be dropped. */
  private void supervise() {
    try {
      while (!closed && !process.waitFor(COUNTS_EVERY_MILLIS, TimeUnit.MILLISECONDS)) {
        if (flowing && messages.isListening()) {
          flowing = false;
          signaller.askForCounts();
        }
      }
      process.waitFor(GRACE_MILLIS, TimeUnit.MILLISECONDS);
    } catch (IOException | InterruptedException e) {
      // Without its guard tcpdump must not go on; the source is then opened anew.
      Thread.currentThread().interrupt();
    } finally {
      process.toHandle().destroyForcibly();
      signaller.dismiss();
    }
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    // To be woken for each packet would slow tcpdump, which pays for the wake-up.
    if (gather) {
      LockSupport.parkNanos(GATHER_NANOS);
    }
    int count = capture.read(into, offset, length);
    gather = count < SMALL_READ;
    flowing = true;
    return count;
  }

  long dropped() {
    return messages.dropped();
  }

  boolean isClosed() {
    return closed;
  }

  /** Waits for tcpdump's end and its last counts, and says why it ended. */
  String awaitEnd() {
    try {
      listener.join(2 * GRACE_MILLIS);
      if (!process.waitFor(GRACE_MILLIS, TimeUnit.MILLISECONDS)) {
        return "tcpdump stopped writing";
      }
      // Ctrl-C and systemd signal tcpdump too, a moment before the agent closes it.
      for (int waited = 0;
          process.exitValue() == 0 && !closed && waited < GRACE_MILLIS;
          waited += 10) {
        Thread.sleep(10);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return "stopped";
    }
    int status = process.exitValue();
    String how =
        status > 128 ? "was killed by signal " + (status - 128) : "ended with status " + status;
    String words = messages.words().replace("tcpdump: ", "");
    return "tcpdump " + how + (words.isEmpty() ? "" : ": " + words);
  }

  @Override
  public void close() {
    closed = true;
    // Process.destroy would also close the pipes, and lose the last packets and counts.
    process.toHandle().destroy();
  }
}
