package dev.thimble.agent.support.settings;

import dev.thimble.agent.support.Printable;
import dev.thimble.agent.support.UsageException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** All that is wrong with a configuration, so that it can be told at once, in order of line. */
final class Faults {
  private final String file;
  private final Map<Integer, List<String>> byLine = new TreeMap<>();

  Faults(String file) {
    this.file = file;
  }

  void add(int line, String fault) {
    byLine
        .computeIfAbsent(line, unused -> new ArrayList<>())
        .add(Printable.of(file + ":" + line + ": " + fault));
  }

  void throwIfAny() {
    List<String> lines = new ArrayList<>();
    for (List<String> faults : byLine.values()) {
      lines.addAll(faults);
    }
    if (!lines.isEmpty()) {
      throw new UsageException(String.join("\n", lines));
    }
  }
}
