package dev.thimble.agent.store.spool;

import dev.thimble.agent.support.files.AtomicFile;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HexFormat;

/** One file of a spool. It only ever grows, and is deleted whole. */
final class SpoolFile {
  private static final String SUFFIX = ".spool";

  private final Path folder;
  final Path path;
  long bytes;
  int windows;

  SpoolFile(Path folder, long number) {
    this.folder = folder;
    path = folder.resolve(HexFormat.of().toHexDigits(number) + SUFFIX);
  }

  /** The number in a file's name, or -1 if the name is not one of ours. */
  static long numberOf(String name) {
    return name.matches("0[0-9a-f]{15}\\" + SUFFIX) ? Long.parseLong(name, 0, 16, 16) : -1;
  }

  /** Adds all the entries durably or, if that fails, none. */
  void append(byte[] entries, int count) throws IOException {

    if (!Files.isDirectory(folder)) {
      Files.createDirectories(
          folder,
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
      AtomicFile.syncFolder(folder.toAbsolutePath().getParent());
    }
    if (!Files.exists(path)) {
      Files.createFile(
          path, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
      AtomicFile.syncFolder(folder);
    }
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
      long end = file.length();
      try {
        file.seek(end);
        file.write(entries);
        file.getFD().sync();
      } catch (IOException e) {
        file.setLength(end);
        throw e;
      }
    }
    bytes += entries.length;
    windows += count;
  }
}
