package dev.thimble.agent.support.files;

import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.zip.CRC32C;

/** Turns a user's name into one part of a file name, whatever it holds. */
public final class SafeNames {
  private static final int LONGEST = 120;

  private SafeNames() {}

  /** Keeps ASCII letters, digits, - and _, and writes other bytes as %XX. A long one is hashed. */
  public static String of(String name) {
    byte[] bytes = name.getBytes(StandardCharsets.UTF_8);
    StringBuilder safe = new StringBuilder();
    for (byte next : bytes) {
      if (next > 0 && (Character.isLetterOrDigit(next) || next == '-' || next == '_')) {
        safe.append((char) next);
      } else {
        safe.append('%').append(HexFormat.of().withUpperCase().toHexDigits(next));
      }
    }
    if (safe.length() <= LONGEST) {
      return safe.toString();
    }
    CRC32C hash = new CRC32C();
    hash.update(bytes);
    return safe.substring(0, LONGEST) + "~" + Long.toHexString(hash.getValue());
  }
}
