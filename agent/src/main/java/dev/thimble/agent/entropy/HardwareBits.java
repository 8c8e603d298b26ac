package dev.thimble.agent.entropy;

import dev.thimble.agent.support.Diagnostics;
import dev.thimble.core.random.BitSource;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * One stream's bits from the hardware generator, with the OS behind it unless that is ruled out.
 */
final class HardwareBits extends BitSource {
  static final long DEADLINE_NANOS = TimeUnit.SECONDS.toNanos(5);

  // A stream may wait this long at once, and earns it back at a tenth of real time.
  private static final long PATIENCE_NANOS = TimeUnit.MILLISECONDS.toNanos(500);
  private static final int PATIENCE_EARNED_DIVISOR = 10;
  private static final long QUIET_NANOS = TimeUnit.MINUTES.toNanos(10);

  private final HardwareRng hardware;
  private final @Nullable OsBits fallback;
  private final long[] word = new long[1];
  private long patience = PATIENCE_NANOS;
  private long patienceAt = System.nanoTime();
  private long quietUntil = System.nanoTime();
  private boolean hasWorked;
  private boolean fallenBack;
  private boolean announced;
  private boolean lastWordFromOs;
  private boolean windowUsedOs;

  HardwareBits(HardwareRng hardware, @Nullable OsBits fallback) {
    this.hardware = hardware;
    this.fallback = fallback;
  }

  static EntropyException failure(HardwareRng hardware) {
    return new EntropyException(
        hardware.trouble()
            + "; entropy \"auto\" would fall back to the OS. Only root may read the device"
            + " unless Thimble's udev rule is installed");
  }

  @Override
  protected void refill() {
    if (fallback == null) {
      if (!hardware.take(word, DEADLINE_NANOS)) {
        throw failure(hardware);
      }
    } else {
      lastWordFromOs = fallenBack || !takePatiently();
      if (lastWordFromOs) {
        windowUsedOs = true;
        word[0] = fallback.nextBits(Long.SIZE);
      }
    }
    supply(word[0], Long.SIZE);
  }

  /** Whether the open window has had only the hardware's bits so far. */
  boolean isHardwareOnly() {
    return !windowUsedOs && !fallenBack;
  }

  /** Ends a window: says whether all its bits were the hardware's, and returns to it if it can. */
  boolean endWindow() {
    if (fallback != null && !fallenBack && !hasWorked) {
      // No bit was needed yet, but the result still names the source.
      hasWorked = hardware.await(PATIENCE_NANOS);
      fallenBack = !hasWorked;
    }
    boolean hardwareOnly = isHardwareOnly();
    // The rest of a word from the OS will be drawn in the next window.
    windowUsedOs = lastWordFromOs && bitsDrawn() % Long.SIZE != 0;
    if (fallenBack && hardware.hasCaughtUp()) {
      fallenBack = false;
      if (announced) {
        Diagnostics.info("the hardware RNG is in use again");
        announced = false;
      }
    }
    return hardwareOnly;
  }

  private boolean takePatiently() {
    long start = System.nanoTime();
    patience = Math.min(PATIENCE_NANOS, patience + (start - patienceAt) / PATIENCE_EARNED_DIVISOR);
    boolean taken = hardware.take(word, patience);
    patienceAt = System.nanoTime();
    patience = Math.max(0, patience - (patienceAt - start));
    // A machine with no usable device is ordinary, and the result says "os".
    if (!taken && hasWorked && patienceAt - quietUntil >= 0) {
      Diagnostics.warn(hardware.trouble() + "; using the OS's generator instead");
      quietUntil = patienceAt + QUIET_NANOS;
      announced = true;
    }
    hasWorked |= taken;
    fallenBack = !taken;
    return taken;
  }
}
