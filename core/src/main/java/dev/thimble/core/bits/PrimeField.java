package dev.thimble.core.bits;

/** Arithmetic modulo the prime 2^64 - 59, on unsigned words below it. Never allocates. */
public final class PrimeField {
  private static final long GAP = 59;
  private static final long PRIME = -GAP;

  private PrimeField() {}

  /** Whether the word is below the prime. */
  public static boolean contains(long word) {
    return Long.compareUnsigned(word, PRIME) < 0;
  }

  /** The residue of a signed number. Only 0 gives 0. */
  public static long of(long signed) {
    return signed < 0 ? signed + PRIME : signed;
  }

  /** The sum of two residues. */
  public static long add(long a, long b) {
    long room = PRIME - b;
    return Long.compareUnsigned(a, room) < 0 ? a + b : a - room;
  }

  /** The product of two residues. */
  public static long multiply(long a, long b) {
    // 2^64 is GAP in this field, so the high word folds down, and then what that carries.
    long high = Words.multiplyHighUnsigned(a, b);
    long folded = add(reduce(a * b), reduce(high * GAP));
    return add(folded, Words.multiplyHighUnsigned(high, GAP) * GAP);
  }

  /** The residue whose product with the signed number, which must not be 0, is 1. */
  public static long inverse(long signed) {
    // Euclid's algorithm on the magnitude: few steps for the small numbers that are common.
    long before = PRIME;
    long beforeFactor = 0;
    long rest = signed < 0 ? -signed : signed;
    long factor = of(Long.signum(signed));
    while (rest != 1) {
      long quotient = Long.divideUnsigned(before, rest);
      long nextRest = before - quotient * rest;
      long nextFactor = add(beforeFactor, multiply(PRIME - quotient, factor));
      before = rest;
      beforeFactor = factor;
      rest = nextRest;
      factor = nextFactor;
    }
    return factor;
  }

  private static long reduce(long word) {
    return contains(word) ? word : word - PRIME;
  }
}
