package dev.thimble.agent.support;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;

/** Reads one of the kernel's one-line files. */
public final class KernelText {
  private KernelText() {}

  /** The line, or nothing where there is no such file. */
  public static String read(String path) {
    try (InputStream in = new FileInputStream(path)) {
      return new String(in.readNBytes(256), StandardCharsets.UTF_8).strip();
    } catch (IOException e) {
      return "";
    }
  }
}
