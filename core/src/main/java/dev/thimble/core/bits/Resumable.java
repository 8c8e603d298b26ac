package dev.thimble.core.bits;

import java.nio.ByteBuffer;

/**
 * A structure that knows the size of its state, and can write it out and go on from it later.
 *
 * <p>The bytes are raw: whoever stores them adds the version and the checksum. They may hold unused
 * randomness, so keep them private.
 */
public interface Resumable {
  /** Bits in the primitive fields and arrays it holds, without an injected bit source. */
  long stateBits();

  /** Bytes that {@link #save} writes at most. */
  int savedBytes();

  /** Writes the whole state at the buffer's position. Draws no bits and changes nothing. */
  void save(ByteBuffer out);

  /**
   * Takes on the state saved by a structure with the same parameters. If it throws, this is
   * unchanged.
   *
   * @throws IllegalArgumentException if the bytes cannot be such a state
   * @throws java.nio.BufferUnderflowException if they end early
   */
  void restore(ByteBuffer in);
}
