package dev.thimble.agent.support.files;

import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.IoFaults;
import dev.thimble.agent.support.UsageException;
import java.io.BufferedOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFilePermissions;
import org.jspecify.annotations.Nullable;

/**
 * A file that appears whole or not at all, even across a power cut. It is written beside its
 * target, and {@link #commit} renames it; closing without that leaves the target as it was.
 */
public final class AtomicFile implements AutoCloseable {
  private static final int MAX_LINKS = 40;

  private final Path name;
  private final Path target;
  private final @Nullable Path temporary;
  private final FileOutputStream file;
  private final OutputStream buffered;

  private AtomicFile(Path name, Path target, @Nullable Path temporary) throws IOException {
    this.name = name;
    this.target = target;
    this.temporary = temporary;
    file = new FileOutputStream((temporary == null ? target : temporary).toFile(), true);
    buffered = new BufferedOutputStream(file);
  }

  /** Starts a file that a user named, unless it is one of {@code inputs} under any name. */
  public static AtomicFile create(Path name, Path... inputs) {
    try {
      if (Files.exists(name) && !Files.isRegularFile(name)) {
        // A pipe or a device cannot be replaced, only written to.
        return new AtomicFile(name, name, null);
      }
      for (Path input : inputs) {
        if (isSame(name, input)) {
          throw new UsageException(name + ": will not write over " + input + ", which is in use");
        }
      }
      Path target = followLinks(name);
      Path temporary = target.resolveSibling(".thimble-" + Long.toHexString(System.nanoTime()));
      Files.createFile(temporary).toFile().deleteOnExit();
      if (Files.exists(target)
          && Files.getFileAttributeView(target, PosixFileAttributeView.class) != null) {
        AtomicFile created = new AtomicFile(name, target, temporary);
        Files.setPosixFilePermissions(temporary, Files.getPosixFilePermissions(target));
        return created;
      }
      return new AtomicFile(name, target, temporary);
    } catch (IOException e) {
      throw IoFaults.cannot("write", name, e);
    }
  }

  /**
   * Starts a file that only its owner may read, in a folder that this process has to itself. The
   * temporary name is fixed, so crashes leave no growing litter.
   */
  public static AtomicFile createPrivate(Path name) {
    Path target = name.toAbsolutePath();
    Path temporary = target.resolveSibling(target.getFileName() + ".tmp");
    try {
      Files.deleteIfExists(temporary);
      Files.createFile(
          temporary,
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
      return new AtomicFile(name, target, temporary);
    } catch (IOException e) {
      throw IoFaults.cannot("write", name, e);
    }
  }

  /** Where to write. Closing it is this file's job. */
  public OutputStream stream() {
    return buffered;
  }

  /** The error for a failed write to {@link #stream}. */
  public InputException failure(IOException cause) {
    return IoFaults.cannot("write", name, cause);
  }

  /** Puts what was written in the target's place, durably. */
  public void commit() {
    try {
      buffered.flush();
      if (temporary != null) {
        file.getFD().sync();
        Files.move(temporary, target, StandardCopyOption.ATOMIC_MOVE);
        syncFolder(target.getParent());
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }

  @Override
  public void close() {
    try {
      file.close();
      if (temporary != null) {
        Files.deleteIfExists(temporary);
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private static boolean isSame(Path first, Path second) throws IOException {
    return Files.exists(first) && Files.exists(second)
        ? Files.isSameFile(first, second)
        : followLinks(first).normalize().equals(followLinks(second).normalize());
  }

  private static Path followLinks(Path name) throws IOException {
    Path path = name.toAbsolutePath();
    for (int links = 0; links < MAX_LINKS && Files.isSymbolicLink(path); links++) {
      path = path.resolveSibling(Files.readSymbolicLink(path));
    }
    return path;
  }

  /** Makes the names in a folder durable, and says whether its file system can. */
  public static boolean syncFolder(@Nullable Path folder) {
    if (folder == null) {
      return false;
    }
    try (FileChannel channel = FileChannel.open(folder)) {
      channel.force(true);
      return true;
    } catch (IOException e) {
      return false;
    }
  }
}
