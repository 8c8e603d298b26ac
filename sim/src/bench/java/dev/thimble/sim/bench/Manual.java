package dev.thimble.sim.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Puts measured tables between their marks in the pages of each module's {@code docs}. */
final class Manual {
  private static final String CLOSING = "<!-- /bench -->";

  private Manual() {}

  static String opening(String id) {
    return "<!-- bench: " + id + " -->";
  }

  /** False if no page has a place for this block. */
  static boolean replace(Path checkout, String id, String markdown) throws IOException {
    for (Path page : pages(checkout)) {
      String text = Files.readString(page);
      int start = text.indexOf(opening(id));
      int end = start < 0 ? -1 : text.indexOf(CLOSING, start);
      if (end >= 0) {
        String block = opening(id) + "\n\n" + markdown + "\n";
        Files.writeString(page, text.substring(0, start) + block + text.substring(end));
        return true;
      }
    }
    return false;
  }

  private static List<Path> pages(Path checkout) throws IOException {
    try (Stream<Path> files = Files.walk(checkout, 3)) {
      return files
          .filter(f -> f.toString().endsWith(".md") && f.getParent().endsWith("docs"))
          .toList();
    }
  }
}
