package dev.thimble.agent.store.checkpoint;

import dev.thimble.agent.source.LiveSource;
import dev.thimble.agent.support.IoFaults;
import dev.thimble.agent.support.files.AtomicFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * A stream's bookmark while its checkpoint cannot be written. It is kept in the name of an empty
 * file, since a full disk can still make and rename those: {@code STREAM.place.BOOKMARK}, in hex,
 * with {@code .ended} added once all rows before it are in published windows.
 */
public final class PlaceMarker {
  private static final String ENDED = ".ended";
  private static final int WORD_DIGITS = 16;

  private final Path folder;
  private final String prefix;
  private @Nullable String name;

  PlaceMarker(Path folder, String stem, String[] names) {
    this.folder = folder;
    prefix = stem + ".place.";
    for (String found : names) {
      if (found.startsWith(prefix)
          && found.substring(prefix.length()).matches("[0-9a-f]{32}(\\.ended)?")) {
        name = found;
      }
    }
  }

  /** The bookmark, or null if there is no marker. */
  public long @Nullable [] bookmark() {
    if (name == null) {
      return null;
    }
    long[] words = new long[LiveSource.BOOKMARK_WORDS];
    for (int word = 0, at = prefix.length(); word < words.length; word++, at += WORD_DIGITS) {
      words[word] = HexFormat.fromHexDigitsToLong(name, at, at + WORD_DIGITS);
    }
    return words;
  }

  /** Whether the run that left it ended in good order, with all its windows published. */
  public boolean isEnded() {
    return name != null && name.endsWith(ENDED);
  }

  /** Moves the marker, durably. If that fails it is removed, since it would be wrong. */
  public void set(long[] bookmark, boolean ended) {
    StringBuilder next = new StringBuilder(prefix);
    for (long word : bookmark) {
      next.append(HexFormat.of().toHexDigits(word));
    }
    Path file = folder.resolve(next.append(ended ? ENDED : "").toString());
    try {
      if (name == null) {
        Files.createFile(file);
      } else {
        Files.move(folder.resolve(name), file, StandardCopyOption.ATOMIC_MOVE);
      }
      name = next.toString();
      AtomicFile.syncFolder(folder);
    } catch (IOException e) {
      remove();
    }
  }

  /** Removes the marker, if there is one. */
  public void remove() {
    if (name != null) {
      Path file = folder.resolve(name);
      try {
        Files.deleteIfExists(file);
      } catch (IOException e) {
        throw IoFaults.cannot("delete", file, e);
      }
      name = null;
    }
  }
}
