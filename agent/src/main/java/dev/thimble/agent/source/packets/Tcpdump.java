package dev.thimble.agent.source.packets;

import dev.thimble.agent.source.BlockStream;
import dev.thimble.agent.source.process.Child;
import dev.thimble.agent.support.IoFaults;
import java.io.EOFException;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.tinylog.Logger;

/** A running tcpdump, as the stream of its capture. After {@link #close} the stream soon ends. */
final class Tcpdump extends BlockStream {
  private static final long COUNTS_EVERY_NANOS = 100_000_000;
  private static final int SMALL_READ = 8 << 10;
  private static final long GATHER_NANOS = 500_000;

  private final TcpdumpMessages messages = new TcpdumpMessages();
  private final Child child;
  private volatile boolean flowing;
  private volatile boolean closed;
  private boolean gather;

  private Tcpdump(List<String> command) {
    child = Child.start(command, Child.Limit.NONE, messages);
  }

  static Tcpdump start(List<String> command) {
    Tcpdump tcpdump = new Tcpdump(command);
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
      Logger.warn("cannot ask tcpdump for its drops: {}", IoFaults.reason(e));
    }
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    // To be woken for each packet would slow tcpdump, which pays for the wake-up.
    if (gather) {
      LockSupport.parkNanos(GATHER_NANOS);
    }
    try {
      int count = child.read(into, offset, length);
      gather = count < SMALL_READ;
      flowing = true;
      return count;
    } catch (EOFException e) {
      // A capture's own lengths tell whether it is cut off.
      return -1;
    }
  }

  long dropped() {
    return messages.dropped();
  }

  /** Waits for tcpdump's end and its last counts, and says why it ended; null if it was closed. */
  @Nullable String awaitFault() {
    String fault = child.awaitFault();
    if (fault != null && fault.contains("status 0")) {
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
