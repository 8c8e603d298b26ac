package dev.thimble.core.random;

import java.nio.ByteBuffer;
import java.security.SecureRandom;

/**
 * The operating system's randomness, through {@link SecureRandom}. Any two are independent, so
 * their samples can be merged. The JDK may allocate at each fetch of 64 bytes. Not thread-safe.
 */
public final class SystemBits extends BitSource {
  private final SecureRandom system = new SecureRandom();
  private final ByteBuffer fetched = ByteBuffer.allocate(64).position(64);

  /** Starts with nothing drawn. */
  public SystemBits() {}

  @Override
  protected void refill() {
    if (!fetched.hasRemaining()) {
      system.nextBytes(fetched.clear().array());
    }
    supply(fetched.getLong(), Long.SIZE);
  }
}
