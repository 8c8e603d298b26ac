package dev.thimble.core.bits;

/**
 * A mutable unsigned integer of 192 bits. The caller keeps results in range, as with a long.
 *
 * <p>Never allocates; an operation changes this number and returns it. Not thread-safe.
 */
public final class Wide {
  /** Bits in a number. */
  public static final int BITS = 3 * Long.SIZE;

  private static final long LOW_HALF = 0xFFFFFFFFL;

  private long top;
  private long middle;
  private long low;

  /** Starts at zero. */
  public Wide() {}

  /** Bits 0 to 63. */
  public long low() {
    return low;
  }

  /** Bits 64 to 127. */
  public long middle() {
    return middle;
  }

  /** Becomes the unsigned 128-bit number with these two words. */
  public Wide set(long middleWord, long lowWord) {
    return setWords(0, middleWord, lowWord);
  }

  /** Becomes a copy of {@code other}. */
  public Wide set(Wide other) {
    return setWords(other.top, other.middle, other.low);
  }

  /** Becomes 2^exponent. */
  public Wide setPowerOfTwo(int exponent) {
    long bit = 1L << exponent;
    int word = exponent >>> 6;
    return setWords(word == 2 ? bit : 0, word == 1 ? bit : 0, word == 0 ? bit : 0);
  }

  /** Shifts left by {@code count}, 1 to 63, and puts {@code bits} in the room made. */
  public Wide append(long bits, int count) {
    return setWords(
        top << count | middle >>> -count, middle << count | low >>> -count, low << count | bits);
  }

  /** Adds an unsigned word. */
  public Wide add(long word) {
    return addWords(0, 0, word, 0);
  }

  /** Adds {@code other}. */
  public Wide add(Wide other) {
    return addWords(other.top, other.middle, other.low, 0);
  }

  /** Subtracts {@code other}. */
  public Wide subtract(Wide other) {
    return addWords(~other.top, ~other.middle, ~other.low, 1);
  }

  /** Multiplies by an unsigned word. */
  public Wide multiply(long factor) {
    long intoMiddle = Words.multiplyHighUnsigned(low, factor);
    long intoTop = Words.multiplyHighUnsigned(middle, factor);
    return setWords(top * factor, middle * factor, low * factor)
        .addWords(intoTop, intoMiddle, 0, 0);
  }

  /** Divides by a positive long, rounding down, and returns the remainder. */
  public long divide(long divisor) {
    long topQuotient = divideWords(0, top, divisor);
    long middleQuotient = divideWords(top - topQuotient * divisor, middle, divisor);
    long lowQuotient = divideWords(middle - middleQuotient * divisor, low, divisor);
    long remainder = low - lowQuotient * divisor;
    setWords(topQuotient, middleQuotient, lowQuotient);
    return remainder;
  }

  /**
   * 2^exponent over this number, rounded down, or 2^62 if that is less. Changes nothing.
   *
   * <p>This number must be positive and below 2^127.
   */
  public long quotientOfPowerOfTwo(int exponent) {
    int length = bitLength();
    if (exponent - length >= 62) {
      return 1L << 62;
    }
    if (exponent < length - 1) {
      return 0;
    }
    // Dividing by the leading 63 bits alone overshoots by at most 1.
    int dropped = Math.max(0, length - 63);
    long leading = dropped == 0 ? low : middle << -dropped | low >>> 1 >>> (dropped - 1);
    int power = exponent - dropped;
    long bit = 1L << power;
    long quotient = power < 64 ? divideWords(0, bit, leading) : divideWords(bit, 0, leading);
    long savedMiddle = middle;
    long savedLow = low;
    boolean overshoots = multiply(quotient).addWords(-1, -1, -1, 0).bitLength() > exponent;
    set(savedMiddle, savedLow);
    return quotient > 0 && overshoots ? quotient - 1 : quotient;
  }

  /** The number of bits up to the highest that is set. */
  public int bitLength() {
    if (top != 0) {
      return BITS - Long.numberOfLeadingZeros(top);
    }
    return middle != 0 ? Long.SIZE + PackedArray.widthOf(middle) : PackedArray.widthOf(low);
  }

  /** Negative, zero or positive as this number is below, equal to or above {@code other}. */
  public int compare(Wide other) {
    if (top != other.top) {
      return Long.compareUnsigned(top, other.top);
    }
    return middle != other.middle
        ? Long.compareUnsigned(middle, other.middle)
        : Long.compareUnsigned(low, other.low);
  }

  private Wide setWords(long topWord, long middleWord, long lowWord) {
    top = topWord;
    middle = middleWord;
    low = lowWord;
    return this;
  }

  private Wide addWords(long topWord, long middleWord, long lowWord, long carryIn) {
    long lowSum = low + lowWord + carryIn;
    long middleSum = middle + middleWord + carry(low, lowWord, lowSum);
    return setWords(top + topWord + carry(middle, middleWord, middleSum), middleSum, lowSum);
  }

  private static long carry(long a, long b, long sum) {
    return ((a & b) | ((a | b) & ~sum)) >>> 63;
  }

  // Knuth's Algorithm D in base 2^32, for an upper word below the positive divisor.
  private static long divideWords(long upper, long lower, long divisor) {
    if (upper == 0) {
      return lower >= 0 && lower < divisor ? 0 : Long.divideUnsigned(lower, divisor);
    }
    int shift = Long.numberOfLeadingZeros(divisor);
    long normal = divisor << shift;
    long rest = upper << shift | lower >>> -shift;
    long digits = lower << shift;
    long first = divideDigit(rest, digits >>> 32, normal);
    rest = (rest << 32 | digits >>> 32) - first * normal;
    return first << 32 | divideDigit(rest, digits & LOW_HALF, normal);
  }

  private static long divideDigit(long rest, long digit, long normal) {
    long leading = normal >>> 32;
    long guess = Long.divideUnsigned(rest, leading);
    long left = rest - guess * leading;
    while (left <= LOW_HALF
        && (guess > LOW_HALF
            || Long.compareUnsigned(guess * (normal & LOW_HALF), left << 32 | digit) > 0)) {
      guess--;
      left += leading;
    }
    return guess;
  }
}
