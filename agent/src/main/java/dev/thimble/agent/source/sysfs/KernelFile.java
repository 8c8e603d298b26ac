package dev.thimble.agent.source.sysfs;

import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.IoFaults;
import dev.thimble.agent.support.Printable;
import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/**
 * The start of a file under /sys or /proc, with a cursor. The file stays open and is parsed in
 * place, so reading it again allocates nothing.
 */
final class KernelFile {
  private static final int MOST_SHOWN = 40;

  private final File path;
  private final long modified;
  private final boolean exists;
  private final byte[] bytes = new byte[256];
  private @Nullable RandomAccessFile file;
  private int length;
  private int cursor;

  KernelFile(File path) {
    this.path = path;
    modified = path.lastModified();
    exists = path.exists();
  }

  /** The one line of a file such as {@code name}, or nothing if it cannot be read. */
  static String textOf(File path) {
    KernelFile file = new KernelFile(path);
    try {
      return path.isFile() ? file.load().text() : "";
    } catch (InputException e) {
      return "";
    } finally {
      file.close();
    }
  }

  boolean exists() {
    return exists;
  }

  /** Whether the path is gone or may lead to another file. The kernel never touches this time. */
  boolean isStale() {
    return path.lastModified() != modified;
  }

  /** Has the kernel write the text anew, and puts the cursor at its start. */
  KernelFile load() {
    try {
      if (file == null) {
        file = new RandomAccessFile(path, "r");
      } else {
        file.seek(0);
      }
      length = file.read(bytes);
    } catch (IOException e) {
      throw IoFaults.cannot("read", path, e);
    }
    cursor = 0;
    if (length <= 0) {
      throw new InputException(path + " is empty");
    }
    return this;
  }

  /** Loads a file that holds one number and nothing else. */
  double loadNumber() {
    double number = load().number();
    passBlanks();
    if (cursor < length) {
      throw malformed();
    }
    return number;
  }

  /** The decimal number after the cursor. */
  double number() {
    passBlanks();
    boolean negative = cursor < length && bytes[cursor] == '-';
    cursor += negative ? 1 : 0;
    double digits = 0;
    double divisor = 1;
    boolean point = false;
    boolean any = false;
    for (; cursor < length && bytes[cursor] > ' '; cursor++) {
      int digit = bytes[cursor] - '0';
      if (digit >= 0 && digit <= 9) {
        digits = digits * 10 + digit;
        divisor *= point ? 10 : 1;
        any = true;
      } else if (bytes[cursor] == '.' && !point) {
        point = true;
      } else {
        throw malformed();
      }
    }
    if (!any) {
      throw malformed();
    }
    return (negative ? 0 - digits : digits) / divisor;
  }

  /** The two hexadecimal digits after the cursor. */
  int hexByte() {
    passBlanks();
    int high = cursor + 1 < length ? Character.digit(bytes[cursor++], 16) : -1;
    int low = high < 0 ? -1 : Character.digit(bytes[cursor++], 16);
    if (low < 0) {
      throw malformed();
    }
    return high << 4 | low;
  }

  /** Moves the cursor past the next {@code word}, if there is one. */
  boolean find(String word) {
    for (int start = cursor; start + word.length() <= length; start++) {
      int matched = 0;
      while (matched < word.length() && bytes[start + matched] == word.charAt(matched)) {
        matched++;
      }
      if (matched == word.length()) {
        cursor = start + matched;
        return true;
      }
    }
    return false;
  }

  double numberAfter(String word) {
    if (!find(word)) {
      throw malformed();
    }
    return number();
  }

  private void passBlanks() {
    while (cursor < length && bytes[cursor] >= 0 && bytes[cursor] <= ' ') {
      cursor++;
    }
  }

  private String text() {
    return Printable.of(new String(bytes, 0, length, StandardCharsets.UTF_8).trim());
  }

  private InputException malformed() {
    String text = text();
    String shown = text.length() > MOST_SHOWN ? text.substring(0, MOST_SHOWN) + "..." : text;
    return new InputException(path + " holds no reading: \"" + shown + "\"");
  }

  void close() {
    try {
      if (file != null) {
        file.close();
      }
    } catch (IOException e) {
      // Nothing was written, so nothing is lost.
      file = null;
    }
  }
}
