package dev.thimble.agent.summary;

import dev.thimble.agent.entropy.OsBits;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Names a run's windows: 64 random bits for the run, a hyphen and a number. No clock is trusted,
 * and no seed, so that equal ids mean one window. Thread-safe.
 */
public final class WindowIds {
  private final String run = Long.toHexString(new OsBits().nextBits(Long.SIZE));
  private final AtomicLong count = new AtomicLong();

  /** An id that no other window has. */
  public String next() {
    return run + "-" + count.incrementAndGet();
  }

  /** The part of an id that all results of its window share. */
  public static String windowOf(String id) {
    return id.indexOf('.') < 0 ? id : id.substring(0, id.indexOf('.'));
  }

  /** The part of an id that all windows of its run share. */
  public static String runOf(String id) {
    return id.substring(0, Math.max(0, id.lastIndexOf('-')));
  }

  /** The 64 bits that name an id's run, or null if the id was not made here. */
  public static @Nullable Long runNumber(String id) {
    try {
      long run = Long.parseUnsignedLong(runOf(id), 16);
      return Long.toHexString(run).equals(runOf(id)) ? run : null;
    } catch (NumberFormatException e) {
      return null;
    }
  }
}
