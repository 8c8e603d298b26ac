package dev.thimble.sim.spark.files;

import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.IoFaults;
import dev.thimble.agent.support.Printable;
import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** Hadoop's file systems, made to treat local files as the other commands do. */
final class Storage {
  private static final Pattern SCHEME = Pattern.compile("[a-zA-Z][a-zA-Z0-9+.-]*:/");

  private Storage() {}

  /** The full path that a user's text names. */
  static Path pathOf(String text, Configuration hadoop) throws IOException {
    try {
      // Hadoop would take the start of 10:00.pcap for a scheme.
      Path path = SCHEME.matcher(text).lookingAt() ? new Path(text) : new Path(null, null, text);
      return of(path, hadoop).makeQualified(path);
    } catch (RuntimeException e) {
      // Hadoop reports a bad address and a connector that is not installed this way.
      throw new IOException(Objects.requireNonNullElse(e.getCause(), e).getMessage(), e);
    }
  }

  /** The path's file system. The local one comes without .crc files, which forbid colons. */
  static FileSystem of(Path path, Configuration hadoop) throws IOException {
    FileSystem system = path.getFileSystem(hadoop);
    return system instanceof LocalFileSystem local ? local.getRaw() : system;
  }

  /** The status, or null if nothing is there. */
  static @Nullable FileStatus find(FileSystem system, Path path) throws IOException {
    try {
      return system.getFileStatus(path);
    } catch (FileNotFoundException e) {
      return null;
    }
  }

  /** Equal for all names of one file or folder, as far as the file system tells. */
  static Object identity(Path path) throws IOException {
    File file = localFile(path);
    return file == null
        ? path
        : Objects.requireNonNullElse(
            Files.readAttributes(file.toPath(), BasicFileAttributes.class).fileKey(), path);
  }

  /** Whether it is an ordinary file. Hadoop says so of a pipe or a device too. */
  static boolean isRegular(FileStatus status) {
    File file = localFile(status.getPath());
    return file == null ? status.isFile() : file.isFile();
  }

  static @Nullable File localFile(Path path) {
    return "file".equals(path.toUri().getScheme()) ? new File(path.toUri().getPath()) : null;
  }

  /** An error of one line; a server's message may have a stack trace after its first. */
  static InputException cannot(String verb, String name, IOException fault) {
    String reason = IoFaults.reason(fault).lines().findFirst().orElse("");
    return new InputException(Printable.of(name + ": cannot " + verb + ": " + reason), fault);
  }
}
