package dev.thimble.agent.output.file;

import dev.thimble.agent.support.files.AtomicFile;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import org.jspecify.annotations.Nullable;

/**
 * A file that grows by whole entries, and moves to NAME.1, NAME.2 and so on before it would pass
 * its size. It is opened anew for every batch, so others may move or delete it at any time.
 */
final class RotatingFile implements AutoCloseable {
  private final Path path;
  private final long maxBytes;
  private final int keep;
  private @Nullable RandomAccessFile file;

  RotatingFile(Path path, long maxBytes, int keep) {
    this.path = path;
    this.maxBytes = maxBytes;
    this.keep = keep;
  }

  Path path() {
    return path;
  }

  /** Whether it is a pipe or a device, which can be neither mended nor rotated. */
  boolean isSpecial() {
    return file == null && Files.exists(path) && !Files.isRegularFile(path);
  }

  /** The open file, made with its folder if need be. */
  RandomAccessFile open() throws IOException {
    if (file == null) {
      Path folder = path.toAbsolutePath().getParent();
      if (folder != null && !Files.isDirectory(folder)) {
        Files.createDirectories(folder);
      }
      file = new RandomAccessFile(path.toFile(), "rw");
    }
    return file;
  }

  /** Adds the whole entry or, if that fails, none of it. A new file starts with {@code header}. */
  void append(byte[] header, byte[] entry) throws IOException {
    if (isSpecial()) {
      try (OutputStream out = new FileOutputStream(path.toFile(), true)) {
        out.write(header);
        out.write(entry);
      }
      return;
    }
    if (open().length() > header.length && open().length() + entry.length > maxBytes) {
      rotate();
    }
    RandomAccessFile out = open();
    long end = out.length();
    try {
      out.seek(end);
      if (end == 0) {
        out.write(header);
      }
      out.write(entry);
    } catch (IOException e) {
      out.setLength(end);
      throw e;
    }
  }

  /** Moves the file aside, and the oldest one away. */
  void rotate() throws IOException {
    close();
    int free = 1;
    while (free < keep && Files.exists(numbered(free))) {
      free++;
    }
    for (int number = free; number > 0; number--) {
      Files.move(numbered(number - 1), numbered(number), StandardCopyOption.ATOMIC_MOVE);
    }
  }

  /** Makes what was added durable, and lets go of the file until the next batch. */
  @Override
  public void close() throws IOException {
    if (file == null) {
      return;
    }
    try (RandomAccessFile closing = file) {
      file = null;
      closing.getFD().sync();
    }
    AtomicFile.syncFolder(path.toAbsolutePath().getParent());
  }

  private Path numbered(int number) {
    return number == 0 ? path : path.resolveSibling(path.getFileName() + "." + number);
  }
}
