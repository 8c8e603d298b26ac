package dev.thimble.agent.net;

import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.IoFaults;
import dev.thimble.agent.support.files.MarkedText;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;

/** Reads a password, key or certificate whole. A fault is an InputException. */
public final class SecretFile {
  private static final int MAX_BYTES = 1 << 20;

  private SecretFile() {}

  public static String text(Path file) {
    byte[] bytes;
    try (InputStream in = new FileInputStream(file.toFile())) {
      bytes = in.readNBytes(MAX_BYTES + 1);
    } catch (IOException e) {
      throw IoFaults.cannot("read", file, e);
    }
    if (bytes.length > MAX_BYTES) {
      throw new InputException(file + ": over 1 MiB, so it is no password, key or certificate");
    }
    return MarkedText.decode(bytes);
  }
}
