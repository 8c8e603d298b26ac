package dev.thimble.core.bits;

import static java.math.BigInteger.ONE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.math.BigInteger;
import java.util.Random;
import org.junit.jupiter.api.Test;

class WideTest {
  private static final int ROUNDS = 30_000;
  private final Random random = new Random(1);

  @Test
  void addsSubtractsAndCompares() {
    for (int round = 0; round < ROUNDS; round++) {
      BigInteger a = awkward(191);
      BigInteger b = round % 10 == 0 ? a : awkward(191);
      BigInteger word = awkward(64);
      assertEquals(a.add(b), valueOf(wide(a).add(wide(b))));
      assertEquals(a.add(word), valueOf(wide(a).add(word.longValue())));
      assertEquals(a.subtract(b).abs(), valueOf(wide(a.max(b)).subtract(wide(a.min(b)))));
      assertEquals(a.compareTo(b), Integer.signum(wide(a).compare(wide(b))));
      assertEquals(a.bitLength(), wide(a).bitLength());
    }
  }

  @Test
  void multipliesAndDivides() {
    for (int round = 0; round < ROUNDS; round++) {
      BigInteger factor = awkward(64);
      BigInteger a = awkward(192 - factor.bitLength());
      assertEquals(a.multiply(factor), valueOf(wide(a).multiply(factor.longValue())));
      BigInteger divisor = awkward(63).max(ONE);
      Wide quotient = wide(a);
      assertEquals(a.mod(divisor).longValue(), quotient.divide(divisor.longValue()));
      assertEquals(a.divide(divisor), valueOf(quotient));
    }
  }

  @Test
  void dividesPowersOfTwoUpToTheCap() {
    for (int round = 0; round < ROUNDS; round++) {
      BigInteger divisor = awkward(127).max(ONE);
      int exponent = Math.max(0, divisor.bitLength() + random.nextInt(-4, 65));
      Wide wide = wide(divisor);
      BigInteger expected = ONE.shiftLeft(exponent).divide(divisor).min(ONE.shiftLeft(62));
      assertEquals(expected.longValue(), wide.quotientOfPowerOfTwo(exponent));
      assertEquals(divisor, valueOf(wide));
    }
  }

  @Test
  void makesEveryPowerOfTwo() {
    for (int exponent = 0; exponent < Wide.BITS; exponent++) {
      assertThat(valueOf(new Wide().setPowerOfTwo(exponent))).isEqualTo(ONE.shiftLeft(exponent));
    }
  }

  @Test
  void primeFieldAgreesWithBigInteger() {
    BigInteger prime = ONE.shiftLeft(64).subtract(BigInteger.valueOf(59));
    assertThat(prime.isProbablePrime(100)).isTrue();
    for (int round = 0; round < ROUNDS; round++) {
      BigInteger a = awkward(64).min(prime.subtract(ONE));
      BigInteger b = awkward(64).min(prime.subtract(ONE));
      assertEquals(a.add(b).mod(prime).longValue(), PrimeField.add(a.longValue(), b.longValue()));
      assertEquals(
          a.multiply(b).mod(prime).longValue(), PrimeField.multiply(a.longValue(), b.longValue()));
      long signed = round == 0 ? Long.MIN_VALUE : awkward(64).max(ONE).longValue();
      assertEquals(BigInteger.valueOf(signed).mod(prime).longValue(), PrimeField.of(signed));
      assertEquals(1, PrimeField.multiply(PrimeField.of(signed), PrimeField.inverse(signed)));
    }
  }

  // Long runs of zeros and ones are what reach the carries and the corrections of a division.
  private BigInteger awkward(int maxBits) {
    int length = random.nextBoolean() ? maxBits : random.nextInt(maxBits + 1);
    BigInteger value = BigInteger.ZERO;
    for (int made = 0; made < length; ) {
      int run = 1 + random.nextInt(length - made);
      BigInteger[] parts = {
        BigInteger.ZERO, ONE.shiftLeft(run).subtract(ONE), new BigInteger(run, random)
      };
      value = value.shiftLeft(run).or(parts[random.nextInt(parts.length)]);
      made += run;
    }
    return value;
  }

  private static Wide wide(BigInteger value) {
    Wide wide = new Wide();
    for (int shift = 144; shift >= 0; shift -= 48) {
      wide.append(value.shiftRight(shift).longValue() & ((1L << 48) - 1), 48);
    }
    return wide;
  }

  // Reads the top word by comparisons, so that no arithmetic under test checks itself.
  private static BigInteger valueOf(Wide wide) {
    BigInteger value = unsigned(wide.middle()).shiftLeft(64).or(unsigned(wide.low()));
    for (int bit = wide.bitLength() - 1; bit >= 128; bit--) {
      if (wide(value.setBit(bit)).compare(wide) <= 0) {
        value = value.setBit(bit);
      }
    }
    return value;
  }

  private static BigInteger unsigned(long word) {
    return BigInteger.valueOf(word).mod(ONE.shiftLeft(64));
  }
}
