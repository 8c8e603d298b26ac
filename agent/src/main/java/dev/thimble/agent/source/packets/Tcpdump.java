package dev.thimble.agent.source.packets;

import dev.thimble.agent.source.BlockStream;
import dev.thimble.agent.source.process.Child;
import dev.thimble.agent.support.Clock;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.IoFaults;
import java.io.EOFException;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** A running tcpdump, as the stream of its capture. After {@link #close} the stream soon ends. */
final class Tcpdump extends BlockStream {
  private static final long COUNTS_EVERY_NANOS = 100_000_000;

  private final TcpdumpMessages messages = new TcpdumpMessages();
  private final Child child;
  private final Lag lag;
  private volatile boolean flowing;
  private volatile boolean closed;

  private Tcpdump(List<String> command, Lag lag) {
    this.lag = lag;
    child = Child.start(command, Child.Limit.NONE, messages);
  }

  static Tcpdump start(List<String> command, Lag lag) {
    Tcpdump tcpdump = new Tcpdump(command, lag);
    Thread counter = new Thread(tcpdump::askForCounts, "tcpdump counts");
    counter.setDaemon(true);
    counter.start();
    return tcpdump;
  }

  /** Asks while packets flow, since only then can any be dropped. */
  private void askForCounts() {
    try {
      while (!closed) {
        LockSupport.parkNanos(COUNTS_EVERY_NANOS);
        if (flowing && messages.isListening()) {
          flowing = false;
          child.signal("USR1");
        }
      }
    } catch (IOException e) {
      Diagnostics.warn("cannot ask tcpdump for its drops: " + IoFaults.reason(e));
    }
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    LockSupport.parkNanos(lag.pauseAt(Clock.SYSTEM.wall()));
    try {
      int count = child.read(into, offset, length);

      flowing = true;
      return count;
    } catch (EOFException e) {
      // A capture's own lengths tell whether it is cut off.
      return -1;
    }
  }

  Child child() {
    return child;
  }

  long dropped() {
    return messages.dropped();
  }

  /** Waits for tcpdump's end and its last counts, and says why it ended; null if it was closed. */
  @Nullable String awaitFault() {
    String fault = child.awaitFault();
    if (fault != null && child.endedWith(0)) {
      child.awaitClose();
    }
    return fault == null || closed ? null : fault.replace("tcpdump: ", "");
  }

  @Override
  public void close() {
    closed = true;
    child.close();
  }
}
