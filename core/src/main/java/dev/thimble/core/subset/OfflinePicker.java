package dev.thimble.core.subset;

import dev.thimble.core.random.BitSource;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;

/**
 * Picks one position from exactly ceil(log2(n / epsilon)) bits, or none with chance below epsilon.
 *
 * <p>Lemma 1 of Bhattacharya, Issac, Jaiswal and Kumar, "Sampling in Space Restricted Settings".
 * The strings are dealt out by remainder, so they may be longer than a word.
 */
final class OfflinePicker implements Picker {
  private final long from;
  private final long spareStrings;
  private final int length;

  OfflinePicker(long from, double epsilon) {
    this.from = from;
    BigDecimal strings =
        BigDecimal.valueOf(from).divide(new BigDecimal(epsilon), 0, RoundingMode.CEILING);
    length = strings.toBigInteger().subtract(BigInteger.ONE).bitLength();
    spareStrings = BigInteger.ONE.shiftLeft(length).mod(BigInteger.valueOf(from)).longValue();
  }

  @Override
  public int pick(BitSource bits, long[] into) {
    long remainder = 0;
    boolean reachedFrom = false;
    for (int i = 0; i < length; i++) {
      remainder = 2 * remainder + bits.nextBit();
      if (remainder >= from) {
        remainder -= from;
        reachedFrom = true;
      }
    }
    if (!reachedFrom && remainder < spareStrings) {
      return 0;
    }
    into[0] = remainder;
    return 1;
  }

  @Override
  public long stateBits() {
    return 2 * Long.SIZE + Integer.SIZE;
  }
}
