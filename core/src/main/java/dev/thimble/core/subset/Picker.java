package dev.thimble.core.subset;

import dev.thimble.core.random.BitSource;

/**
 * Picks m of n positions, every subset with exactly the same chance. Made by {@link PickMethod}.
 *
 * <p>Holds O(m) words, allocated when it is made. Picks are independent. Not thread-safe.
 */
public interface Picker {
  /**
   * Writes the positions, counted from 0, in rising order at the start of {@code into}.
   *
   * @param into has room for m positions
   * @return m, or 0 when {@link PickMethod#OFFLINE} has no answer
   */
  int pick(BitSource bits, long[] into);

  /** Bits in the primitive fields and arrays it holds, without the caller's array. */
  long stateBits();
}
