package dev.thimble.agent.entropy;

import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.RecordingBits;
import java.util.function.IntConsumer;

/** One stream's random bits, and what a result says about where they came from. */
public final class StreamEntropy {
  private final BitSource origin;
  private final BitSource bits;
  private final String name;
  private final long seedTag;

  StreamEntropy(BitSource bits, String name, long seedTag) {
    this(bits, bits, name, seedTag);
  }

  private StreamEntropy(BitSource origin, BitSource bits, String name, long seedTag) {
    this.origin = origin;
    this.bits = bits;
    this.name = name;
    this.seedTag = seedTag;
  }

  /** The bits. A {@code SeededBits} if there is a seed, so that a checkpoint can save it. */
  public BitSource bits() {
    return bits;
  }

  /** The same bits, each byte of which goes to {@code recorder} before it is used. */
  public StreamEntropy recordedBy(IntConsumer recorder) {
    return new StreamEntropy(origin, new RecordingBits(bits, recorder), name, seedTag);
  }

  /**
   * Ends a window and names its source: {@code seed}, {@code file}, {@code hwrng}, or {@code os} if
   * any of its bits came from there. A stream that fell back tries the hardware again from here.
   */
  public String endWindow() {
    return origin instanceof HardwareBits hardware && !hardware.endWindow() ? "os" : name;
  }

  /** What {@link #endWindow} would say of the bits drawn so far. */
  public String sourceSoFar() {
    return origin instanceof HardwareBits hardware && !hardware.isHardwareOnly() ? "os" : name;
  }

  /** Equal for runs that drew the same bits from a seed or a file; 0 for fresh randomness. */
  public long seedTag() {
    return seedTag;
  }
}
