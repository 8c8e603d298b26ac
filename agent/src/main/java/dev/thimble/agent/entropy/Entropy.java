package dev.thimble.agent.entropy;

import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.IoFaults;
import dev.thimble.core.random.SeededBits;
import java.io.BufferedInputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** Where a process gets its random bits. It gives each stream a source of its own. */
public final class Entropy implements AutoCloseable {
  /** The hardware generator's device on Linux. */
  public static final Path DEVICE = Path.of("/dev/hwrng");

  /** The sources that have a name; any other text names a file. */
  public static final List<String> NAMES = List.of("auto", "hwrng", "os");

  private static final long RETRY_MILLIS = 10_000;

  private final String name;
  private final @Nullable HardwareRng hardware;
  private final @Nullable InputStream file;
  // Each stream takes other bits of the file, and so gets another tag.
  private long fileTag;

  private Entropy(
      String name, @Nullable HardwareRng hardware, @Nullable InputStream file, long fileTag) {
    this.name = name;
    this.hardware = hardware;
    this.file = file;
    this.fileTag = fileTag;
  }

  /** Opens {@code auto}, {@code hwrng}, {@code os} or a file. {@code hwrng} fails if it is down. */
  public static Entropy open(String name) {
    return open(name, DEVICE, RETRY_MILLIS);
  }

  /** The same with another device, which is tried again this long after a failure. */
  public static Entropy open(String name, Path device, long retryMillis) {
    if (name.equals("os")) {
      return new Entropy(name, null, null, 0);
    }
    if (!NAMES.contains(name)) {
      return openFile(name);
    }
    HardwareRng hardware = HardwareRng.start(device, retryMillis);
    if (name.equals("hwrng") && !hardware.await(HardwareBits.DEADLINE_NANOS)) {
      InputException failure = HardwareBits.failure(hardware);
      hardware.close();
      throw failure;
    }
    return new Entropy(name, hardware, null, 0);
  }

  /** Stream number {@code stream} of a seed. */
  public static StreamEntropy seeded(long seed, long stream) {
    // The tag comes from a stream that no sampler uses, so it gives none of their bits away.
    long tag = new SeededBits(seed, ~stream).nextBits(Long.SIZE) | 1;
    return new StreamEntropy(new SeededBits(seed, stream), "seed", tag);
  }

  /** Bits for one stream, independent of every other's. */
  public StreamEntropy newStream() {
    if (hardware != null) {
      OsBits fallback = name.equals("auto") ? new OsBits() : null;
      return new StreamEntropy(new HardwareBits(hardware, fallback), "hwrng", 0);
    }
    if (file == null) {
      return new StreamEntropy(new OsBits(), "os", 0);
    }
    fileTag += 2;
    return new StreamEntropy(new FileBits(file, name), "file", fileTag - 2);
  }

  @Override
  public void close() {
    if (hardware != null) {
      hardware.close();
    }
    try {
      if (file != null) {
        file.close();
      }
    } catch (IOException e) {
      throw IoFaults.cannot("close", name, e);
    }
  }

  private static Entropy openFile(String name) {
    try {
      InputStream in = new BufferedInputStream(new FileInputStream(name));
      in.mark(Long.BYTES);
      CRC32C start = new CRC32C();
      start.update(in.readNBytes(Long.BYTES));
      in.reset();
      return new Entropy(name, null, in, (start.getValue() << 1) | 1);
    } catch (IOException e) {
      throw new InputException(
          name + ": cannot read: " + IoFaults.reason(e) + "; entropy is auto, hwrng, os or a file",
          e);
    }
  }
}
