package dev.thimble.core.random;

import static dev.thimble.core.bits.Words.mix;

import dev.thimble.core.bits.Resumable;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;

/**
 * Pseudo-random bits from a seed, the same on every JVM. Not for secrets.
 *
 * <p>Blackman and Vigna's xoshiro256**, started from SplitMix64.
 */
public final class SeededBits extends BitSource implements Resumable {
  private static final long GOLDEN_GAMMA = 0x9E3779B97F4A7C15L;

  private long s0;
  private long s1;
  private long s2;
  private long s3;

  /** Stream 0 of {@code seed}. */
  public SeededBits(long seed) {
    this(seed, 0);
  }

  /** One of many unrelated streams of a seed: one for each sensor, trial or partition. */
  public SeededBits(long seed, long stream) {
    // Each pair gives its own state: s0 reveals the seed, and s1 then reveals the stream.
    s0 = mix(seed + GOLDEN_GAMMA);
    s1 = mix(s0 + mix(stream - GOLDEN_GAMMA));
    s2 = mix(s1 + GOLDEN_GAMMA);
    s3 = mix(s2 + GOLDEN_GAMMA);
  }

  @Override
  protected void refill() {
    supply(Long.rotateLeft(s1 * 5, 7) * 9, Long.SIZE);
    long shifted = s1 << 17;
    s2 ^= s0;
    s3 ^= s1;
    s1 ^= s2;
    s0 ^= s3;
    s2 ^= shifted;
    s3 = Long.rotateLeft(s3, 45);
  }

  @Override
  public long stateBits() {
    return 6 * Long.SIZE + Integer.SIZE;
  }

  @Override
  public int savedBytes() {
    return BUFFER_BYTES + 4 * Long.BYTES;
  }

  @Override
  public void save(ByteBuffer out) {
    saveBuffer(out);
    out.putLong(s0).putLong(s1).putLong(s2).putLong(s3);
  }

  @Override
  public void restore(ByteBuffer in) {
    if (in.remaining() < savedBytes()) {
      throw new BufferUnderflowException();
    }
    restoreBuffer(in);
    s0 = in.getLong();
    s1 = in.getLong();
    s2 = in.getLong();
    s3 = in.getLong();
  }
}
