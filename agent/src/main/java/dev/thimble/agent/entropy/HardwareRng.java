package dev.thimble.agent.entropy;

import dev.thimble.agent.support.IoFaults;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Reads a hardware generator a little ahead, on a thread of its own, so that a stall costs its
 * users no more than the time they choose to wait. A device that fails is tried again. Thread-safe.
 */
final class HardwareRng implements Runnable, AutoCloseable {
  private static final int AHEAD_WORDS = 512;
  // The lead grows with use, since a short run would wait at its exit for words that it never
  // needs.
  private static final int FIRST_LEAD_WORDS = 32;
  private static final int TAKEN_PER_LEAD_WORD = 4;
  private static final int CHUNK_BYTES = 64;
  // The start-up test of SP 800-90B: 1,024 bytes must pass before any is used, also after a
  // failure.
  private static final int PROBATION_CHUNKS = 1024 / CHUNK_BYTES;

  private final Path device;
  private final long retryMillis;
  private final Thread reader = new Thread(this, "hwrng");
  private final long[] ring = new long[AHEAD_WORDS];
  private int oldest;
  private int count;
  private int lead = FIRST_LEAD_WORDS;
  private @Nullable String fault;

  private HardwareRng(Path device, long retryMillis) {
    this.device = device;
    this.retryMillis = retryMillis;
  }

  static HardwareRng start(Path device, long retryMillis) {
    HardwareRng hardware = new HardwareRng(device, retryMillis);
    hardware.reader.setDaemon(true);
    hardware.reader.start();
    return hardware;
  }

  /** Waits at most {@code nanos} for a word to be ready. Returns at once if the device is down. */
  synchronized boolean await(long nanos) {
    long deadline = System.nanoTime() + nanos;
    try {
      for (long left = nanos; count == 0 && fault == null && left > 0; ) {
        TimeUnit.NANOSECONDS.timedWait(this, left);
        left = deadline - System.nanoTime();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return count > 0;
  }

  /** Moves one word to {@code into[0]}, if there is one within {@code nanos}. */
  synchronized boolean take(long[] into, long nanos) {
    if (!await(nanos)) {
      return false;
    }
    into[0] = ring[oldest];
    oldest = (oldest + 1) % AHEAD_WORDS;
    count--;
    if (oldest % TAKEN_PER_LEAD_WORD == 0) {
      lead = Math.min(AHEAD_WORDS, lead + 1);
    }
    if (hasRoom()) {
      notifyAll();
    }
    return true;
  }

  /** Asks for the full lead, and says whether it is far enough ahead to be relied on again. */
  synchronized boolean hasCaughtUp() {
    lead = AHEAD_WORDS;
    notifyAll();
    return count >= AHEAD_WORDS / 2;
  }

  /** Why it has no word ready. */
  synchronized String trouble() {
    return device + ": " + (fault == null ? "it is too slow" : fault);
  }

  @Override
  public void run() {
    try {
      while (true) {
        fail(readUntilFault());
        Thread.sleep(retryMillis);
      }
    } catch (InterruptedException e) {
      fail("it is closed");
    }
  }

  @Override
  public void close() {
    reader.interrupt();
  }

  private String readUntilFault() throws InterruptedException {
    HealthTests health = new HealthTests();
    byte[] chunk = new byte[CHUNK_BYTES];
    ByteBuffer words = ByteBuffer.wrap(chunk);
    try (InputStream in = new FileInputStream(device.toFile())) {
      for (long chunks = 0; in.readNBytes(chunk, 0, CHUNK_BYTES) == CHUNK_BYTES; chunks++) {
        // The JVM's exit waits up to 300 ms for a thread that is still reading.
        if (Thread.interrupted()) {
          throw new InterruptedException();
        }
        String unhealthy = health.fault(chunk);
        if (unhealthy != null) {
          return unhealthy;
        }
        if (chunks >= PROBATION_CHUNKS) {
          add(words.clear());
        }
      }
      return "it has ended";
    } catch (IOException e) {
      return IoFaults.reason(e);
    }
  }

  private synchronized void add(ByteBuffer words) throws InterruptedException {
    while (!hasRoom()) {
      wait();
    }
    while (words.hasRemaining()) {
      ring[(oldest + count++) % AHEAD_WORDS] = words.getLong();
    }
    fault = null;
    notifyAll();
  }

  private boolean hasRoom() {
    return count + CHUNK_BYTES / Long.BYTES <= lead;
  }

  // What was read ahead of a failure is suspect too.
  private synchronized void fail(String reason) {
    fault = reason;
    count = 0;
    notifyAll();
  }
}
