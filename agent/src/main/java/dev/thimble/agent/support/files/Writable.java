package dev.thimble.agent.support.files;

import dev.thimble.agent.support.InputException;
import java.io.IOException;
import java.nio.file.FileStore;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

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
    requireNoFileInTheWay(folder);
    Path existing = nearestExisting(folder);
    if (!Files.isWritable(existing)) {
      throw denied(existing);
    }
  }

  /** Throws an InputException if a file stands where the folder, or one above it, should be. */
  public static void requireNoFileInTheWay(Path folder) {
    Path existing = nearestExisting(folder);
    if (!Files.isDirectory(existing)) {
      throw new InputException(existing + ": cannot write there: it is a file, not a folder");
    }
  }

  /** Why nobody can write at or near this path, or null if its file system is not the cause. */
  public static @Nullable String cardFault(Path path) {
    try {
      FileStore card = Files.getFileStore(nearestExisting(path));
      if (card.isReadOnly()) {
        return "its file system is read-only, as a worn card's becomes; see dmesg";
      }
      return card.getTotalSpace() > 0 && card.getUsableSpace() == 0
          ? "its file system is full"
          : null;
    } catch (IOException e) {
      return null;
    }
  }

  private static Path nearestExisting(Path path) {
    Path existing = path.toAbsolutePath();
    for (Path parent = existing.getParent();
        parent != null && !Files.exists(existing);
        parent = parent.getParent()) {
      existing = parent;
    }
    return existing;
  }

  private static InputException denied(Path path) {
    String fault = cardFault(path);
    if (fault != null) {
      return new InputException(path + ": cannot write: " + fault);
    }
    String user = System.getProperty("user.name");
    return new InputException(
        path
            + ": the user "
            + user
            + " may not write it; change its owner, or choose another place");
  }
}
