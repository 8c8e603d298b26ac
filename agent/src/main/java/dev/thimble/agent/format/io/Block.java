package dev.thimble.agent.format.io;

import org.jspecify.annotations.Nullable;

/** What one read of a stream gave. A subclass adds what a thread has found in it. */
public class Block {
  /** The index of the first byte. The unread rest of the block before is copied in front of it. */
  public static final int START = 4096;

  /**
   * The most bytes in a block. They stay in a core's cache from the read to the end of the parse.
   */
  public static final int CAPACITY = 128 << 10;

  final byte[] bytes = new byte[START + CAPACITY + ByteInput.SLACK];
  long offset;
  // Negative at the end of the stream.
  int length;
  @Nullable Throwable failure;
  boolean ready;

  /** The buffer, with readable bytes past the last, since it is read a long at a time. */
  public final byte[] bytes() {
    return bytes;
  }

  /** The number of bytes. */
  public final int length() {
    return length;
  }

  /** How many bytes of the stream come before them. */
  public final long offset() {
    return offset;
  }
}
