package dev.thimble.agent.source.iio;

import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.IoFaults;
import dev.thimble.agent.support.KernelText;
import dev.thimble.agent.support.Printable;
import dev.thimble.agent.support.settings.Numbers;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Reads and sets a device's sysfs files, and can undo all that it has set. Thread-safe. */
final class Attributes {
  private final Deque<Map.Entry<File, String>> earlier = new ArrayDeque<>();

  /** A file's line, or nothing if it cannot be read. */
  static String text(File file) {
    return KernelText.read(file.getPath());
  }

  /** A file's number, or the usual one if the file is missing or the driver does not know it. */
  static double number(File file, double usual) {
    return text(file).isEmpty() ? usual : number(file);
  }

  static double number(File file) {
    String text = text(file);
    try {
      return Numbers.real(text);
    } catch (IllegalArgumentException e) {
      throw new InputException(file + ": \"" + Printable.of(text) + "\" is not a number", e);
    }
  }

  /** The names in a folder, in order. */
  static List<String> list(File folder) {
    String[] names = folder.list();
    return names == null ? List.of() : Stream.of(names).sorted().toList();
  }

  /** Sets a file, unless it has the value. If the driver refuses it, {@code advice} says why. */
  synchronized void set(File file, String value, String advice) {
    String before = text(file);
    if (before.equals(value)) {
      return;
    }
    try {
      write(file, value);
    } catch (IOException e) {
      String help =
          file.exists() && !Files.isWritable(file.toPath())
              ? "; the package's udev rule lets the group thimble set it, and the service sees a"
                  + " new device only after a restart"
              : advice;
      throw new InputException(
          file + ": cannot set it to " + value + ": " + IoFaults.reason(e) + help, e);
    }
    earlier.push(Map.entry(file, before));
  }

  /** Puts back what was there, the last change first. An unplugged device has nothing to mend. */
  synchronized void restore() {
    while (!earlier.isEmpty()) {
      Map.Entry<File, String> change = earlier.pop();
      try {
        write(change.getKey(), change.getValue());
      } catch (IOException e) {
        if (change.getKey().exists()) {
          Diagnostics.warn(change.getKey() + ": cannot set it back: " + IoFaults.reason(e));
        }
      }
    }
  }

  // The kernel would not notice an empty write, which must clear a trigger.
  private static void write(File file, String value) throws IOException {
    Files.writeString(file.toPath(), value + "\n", StandardOpenOption.TRUNCATE_EXISTING);
  }
}
