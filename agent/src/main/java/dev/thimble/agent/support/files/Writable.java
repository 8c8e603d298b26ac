package dev.thimble.agent.support.files;

import dev.thimble.agent.support.InputException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Tells whether a file or a folder could be written, without making it. */
public final class Writable {
  private Writable() {}

  /** Throws an InputException with the cause unless the file, and its folder, can be written. */
  public static void requireFile(Path file) {
    if (Files.isDirectory(file)) {
      throw new InputException(file + ": cannot write: it is a folder; name a file in it");
    }
    if (Files.exists(file) && !Files.isWritable(file)) {
      throw denied(file);
    }
    Path folder = file.toAbsolutePath().getParent();
    if (folder != null && (Files.isRegularFile(file) || !Files.exists(file))) {
      requireFolder(folder);
    }
  }

  /** The same for a folder, which need not exist yet. */
  public static void requireFolder(Path folder) {
    Path existing = folder.toAbsolutePath();
    for (Path parent = existing.getParent();
        parent != null && !Files.exists(existing);
        parent = parent.getParent()) {
      existing = parent;
    }
    if (!Files.isDirectory(existing)) {
      throw new InputException(existing + ": cannot write there: it is a file, not a folder");
    }
    if (!Files.isWritable(existing)) {
      throw denied(existing);
    }
  }

  private static InputException denied(Path path) {
    String user = System.getProperty("user.name");
    return new InputException(
        path
            + ": the user "
            + user
            + " may not write it; change its owner, or choose another place");
  }
}
