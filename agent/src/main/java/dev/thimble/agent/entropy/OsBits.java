package dev.thimble.agent.entropy;

import dev.thimble.agent.support.IoFaults;
import dev.thimble.core.random.BitSource;
import java.io.EOFException;
import java.io.FileInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import org.jspecify.annotations.Nullable;

/** Bits from the operating system's generator. Not thread-safe; make one for each thread. */
public final class OsBits extends BitSource {
  private static final String DEVICE = "/dev/urandom";
  // Read directly, since SecureRandom loads megabytes of providers and allocates on every call.
  private static final @Nullable InputStream KERNEL = openKernel();

  private final byte[] block = new byte[1024];
  private final ByteBuffer words = ByteBuffer.wrap(block).position(block.length);

  @Override
  protected void refill() {
    if (!words.hasRemaining()) {
      fillBlock();
      words.clear();
    }
    supply(words.getLong(), Long.SIZE);
  }

  private void fillBlock() {
    if (KERNEL == null) {
      Portable.GENERATOR.nextBytes(block);
      return;
    }
    try {
      if (KERNEL.readNBytes(block, 0, block.length) < block.length) {
        throw new EOFException("it has ended");
      }
    } catch (IOException e) {
      throw new EntropyException(DEVICE + ": cannot read: " + IoFaults.reason(e));
    }
  }

  private static @Nullable InputStream openKernel() {
    try {
      return new FileInputStream(DEVICE);
    } catch (FileNotFoundException e) {
      return null;
    }
  }

  private static final class Portable {
    static final SecureRandom GENERATOR = new SecureRandom();
  }
}
