package dev.thimble.agent.source.file;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/**
 * The older generations of a log, beside it: for {@code a.csv} such as {@code a.csv.1}, {@code
 * a.csv.2.gz}, {@code a.csv-20261221}, {@code a.csv.old} and {@code a.1.csv}.
 */
final class Rotation {
  private static final String STAMP = "[._-][0-9][0-9T._:-]*";

  private final File path;

  Rotation(File path) {
    this.path = path;
  }

  static boolean isGzip(File file) {
    return file.getName().endsWith(".gz");
  }

  /** The content of an older generation, inflated if it has been compressed. */
  static InputStream open(File generation) throws IOException {
    InputStream in = new FileInputStream(generation);
    try {
      return isGzip(generation) ? new GZIPInputStream(in) : in;
    } catch (IOException e) {
      in.close();
      throw e;
    }
  }

  /** While a file is being compressed, its original still stands beside it. */
  private static boolean isComplete(File file) {
    String name = file.getPath();
    return !isGzip(file) || !new File(name.substring(0, name.lastIndexOf('.'))).exists();
  }

  /** The generation that a bookmark was made in, which may be the log itself. */
  @Nullable File find(Bookmark bookmark) {
    List<File> files = generations();
    files.add(path);
    File found = null;
    for (File file : files) {
      if (Fingerprint.matches(file, bookmark.fingerprint())) {
        if (bookmark.hasNode(Fingerprint.node(file))) {
          return file;
        }
        found = file;
      }
    }
    return found;
  }

  /** The newest generation that starts as the log did before it was truncated. */
  @Nullable File copyOf(long fingerprint) {
    File found = null;
    for (File file : generations()) {
      found = Fingerprint.matches(file, fingerprint) ? file : found;
    }
    return found;
  }

  /** A name such as {@code a-2.csv} may as well be another sensor's log. */
  boolean isSurely(File generation) {
    return generation.getName().startsWith(path.getName()) && path.getName().contains(".")
        || generation.getName().startsWith(path.getName() + ".");
  }

  /** The file to read after one that is finished: the next generation, or else the log. */
  File after(Bookmark finished) {
    File last = find(finished);
    if (last == null || last.equals(path)) {
      return path;
    }
    for (File file : generations()) {
      if (isSurely(file)
          && file.lastModified() > last.lastModified()
          && !Fingerprint.matches(file, finished.fingerprint())) {
        return file;
      }
    }
    return path;
  }

  /** A value that changes when a generation is added, renamed or compressed. */
  List<String> state() {
    return generations().stream().map(file -> file + " " + Fingerprint.node(file)).toList();
  }

  /** Oldest first. */
  List<File> generations() {
    String name = path.getName();
    int dot = name.contains(".") ? name.lastIndexOf('.') : name.length();
    Pattern rotated =
        Pattern.compile(
            "("
                + Pattern.quote(name)
                + "("
                + STAMP
                + "|\\.old)|"
                + Pattern.quote(name.substring(0, dot))
                + STAMP
                + Pattern.quote(name.substring(dot))
                + ")(\\.gz)?");
    File folder = path.getAbsoluteFile().getParentFile();
    File[] files = folder == null ? null : folder.listFiles();
    List<Dated> found = new ArrayList<>();
    for (File file : files == null ? new File[0] : files) {
      if (rotated.matcher(file.getName()).matches()
          && file.isFile()
          && isComplete(file)
          && file.length() > 0) {
        found.add(new Dated(file, file.lastModified()));
      }
    }
    found.sort(Comparator.comparingLong(Dated::modified).thenComparing(Dated::file));
    return new ArrayList<>(found.stream().map(Dated::file).toList());
  }

  private record Dated(File file, long modified) {}
}
