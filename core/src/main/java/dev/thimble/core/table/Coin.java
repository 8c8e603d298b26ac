package dev.thimble.core.table;

import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.FixedRange;

/**
 * Compares a random binary fraction with a chance, exactly.
 *
 * <p>The first few bits of the fraction are drawn along with the cell, and settle all but 1 toss in
 * 64. Drawing them one by one would save four bits, but the next draw could then not start until
 * this one's chance had come from memory.
 */
final class Coin {
  static final int BITS = 6;
  static final int MASK = (1 << BITS) - 1;

  private Coin() {}

  /** A range whose draws hold a cell above {@link #BITS} bits of a toss. */
  static FixedRange withCells(int cells) {
    return new FixedRange((long) cells << BITS);
  }

  /** The first bits of a chance that is in units of 2^-64. */
  static int head(long chance) {
    return (int) (chance >>> -BITS);
  }

  /** Whether the toss that begins with the low bits of {@code drawn} falls below the chance. */
  static boolean wins(BitSource bits, long drawn, int head, long chance) {
    int toss = (int) drawn & MASK;
    return toss < head || toss == head && breakTie(bits, chance << BITS);
  }

  /** Finishes a toss whose first bits equalled the head; {@code rest} is what follows the head. */
  static boolean breakTie(BitSource bits, long rest) {
    for (long digits = rest; digits != 0; digits <<= 1) {
      int digit = (int) (digits >>> 63);
      if (bits.nextBit() != digit) {
        return digit == 1;
      }
    }
    return false;
  }
}
