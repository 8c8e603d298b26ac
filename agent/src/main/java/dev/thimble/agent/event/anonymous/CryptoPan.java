package dev.thimble.agent.event.anonymous;

import dev.thimble.agent.event.Addresses.Address;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import javax.crypto.Cipher;
import javax.crypto.spec.SecretKeySpec;

/**
 * Crypto-PAn: replaces addresses one to one, so that two which share their first n bits still do.
 * Each bit is flipped or not by the AES of the bits before it. Thread-safe.
 */
final class CryptoPan {
  private static final int BLOCK = 16;

  private final Cipher aes;
  private final long padHigh;
  private final long padLow;

  /** The first 16 bytes are the AES key, and the other 16 give the padding. */
  // Each block is a question to a random function, and no message, so ECB is what is wanted.
  @SuppressWarnings("InsecureCryptoUsage")
  CryptoPan(byte[] secret) {
    try {
      aes = Cipher.getInstance("AES/ECB/NoPadding");
      aes.init(Cipher.ENCRYPT_MODE, new SecretKeySpec(secret, 0, BLOCK, "AES"));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this Java has no AES", e);
    }
    ByteBuffer pad = ByteBuffer.wrap(aes.update(secret, BLOCK, BLOCK));
    padHigh = pad.getLong();
    padLow = pad.getLong();
  }

  synchronized Address replace(Address address) {
    return address.version() == 4
        ? new Address(4, 0, address.low() ^ flips(address.low() << 32, 0, 32)[0] >>> 32)
        : replaceVersion6(address);
  }

  private Address replaceVersion6(Address address) {
    long[] flips = flips(address.high(), address.low(), 128);
    return new Address(6, address.high() ^ flips[0], address.low() ^ flips[1]);
  }

  /** Which of the first {@code bits} bits of two words to flip. */
  private long[] flips(long high, long low, int bits) {
    ByteBuffer blocks = ByteBuffer.allocate(bits * BLOCK);
    for (int bit = 0; bit < bits; bit++) {
      long fromPadHigh = bit < 64 ? -1L >>> bit : 0;
      long fromPadLow = bit < 64 ? -1L : -1L >>> (bit - 64);
      blocks.putLong((high & ~fromPadHigh) | (padHigh & fromPadHigh));
      blocks.putLong((low & ~fromPadLow) | (padLow & fromPadLow));
    }
    byte[] encrypted = aes.update(blocks.array());
    long[] flips = new long[2];
    for (int bit = 0; bit < bits; bit++) {
      flips[bit / 64] |= encrypted[bit * BLOCK] < 0 ? Long.MIN_VALUE >>> (bit % 64) : 0;
    }
    return flips;
  }
}
