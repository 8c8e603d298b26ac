package dev.thimble.sim.bench;

import java.util.SplittableRandom;

/**
 * A block of readings that a benchmark offers again and again, as a reader would from its buffer.
 */
final class Events {
  static final int BLOCK = 4000;
  static final int LONG_WINDOW = 100_000_000;
  static final int SIZE = 1024;

  private Events() {}

  /** Packet lengths, which serve as values and as weights. */
  static long[] lengths(int count) {
    return new SplittableRandom(1).longs(count, 60, 1515).toArray();
  }
}
