package dev.thimble.agent.store.checkpoint;

import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.IoFaults;
import dev.thimble.agent.support.files.SafeNames;
import dev.thimble.agent.support.files.Writable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The folder of checkpoints and spools, held by one agent at a time. */
public final class StateFolder implements AutoCloseable {
  private final Path folder;
  private final @Nullable FileChannel lock;

  private StateFolder(Path folder, @Nullable FileChannel lock) {
    this.folder = folder;
    this.lock = lock;
  }

  /**
   * Makes the folder if need be, and locks it. The kernel unlocks it however the process ends. One
   * that cannot be written gets a warning, and costs only what it would have kept.
   */
  public static StateFolder lock(Path folder) {
    FileChannel lock;
    try {
      Files.createDirectories(folder.toFile().isDirectory() ? folder.toRealPath() : folder);
      lock =
          FileChannel.open(
              folder.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      if (tryLock(lock)) {
        return new StateFolder(folder, lock);
      }
      lock.close();
    } catch (IOException e) {
      Writable.requireNoFileInTheWay(folder);
      Diagnostics.warn(
          IoFaults.cannot("use it for state", folder, e).getMessage()
              + "; going on without checkpoints and spools");
      return new StateFolder(folder, null);
    }
    throw new InputException(
        folder
            + ": another thimble-agent is using this state folder; stop it, or give each its own");
  }

  /**
   * Whether an agent that runs as the folder's owner holds its lock. A user who may not look into
   * the folder can only tell that such an agent holds some lock.
   */
  public static boolean isHeldByOwner(Path folder) {
    try {
      Optional<String> owner = Optional.of(Files.getOwner(folder).getName());
      String inode =
          Files.isExecutable(folder)
              ? ":" + Files.getAttribute(folder.resolve("lock"), "unix:ino")
              : "";
      for (String line : Files.readAllLines(Path.of("/proc/locks"), StandardCharsets.ISO_8859_1)) {
        String[] words = line.split(" +", -1);
        ProcessHandle holder =
            words.length > 5 && words[4].matches("\\d{1,9}") && words[5].endsWith(inode)
                ? ProcessHandle.of(Long.parseLong(words[4])).orElse(null)
                : null;
        if (holder != null
            && holder.info().user().equals(owner)
            && Files.readString(
                    Path.of("/proc/" + holder.pid() + "/cmdline"), StandardCharsets.ISO_8859_1)
                .contains(".AgentMain\0run\0")) {
          return true;
        }
      }
      return false;
    } catch (IOException e) {
      return false;
    }
  }

  /** Whether it could be written at the start. */
  public boolean isWritable() {
    return lock != null;
  }

  /** Tells this folder from a copy of it, which is another inode or was made at another time. */
  public String identity() {
    try {
      Path file = folder.resolve("lock");
      return Files.getAttribute(folder, "unix:ino") + " " + Files.getAttribute(file, "unix:ctime");
    } catch (IOException | UnsupportedOperationException e) {
      return "";
    }
  }

  /** A stream's checkpoint, which need not exist. */
  public CheckpointFile checkpointOf(String stream) {
    return new CheckpointFile(folder, SafeNames.of(stream), isWritable());
  }

  /**
   * A stream's marker. In a folder that cannot be written none is trusted, since it never moves.
   */
  public PlaceMarker markerOf(String stream) {
    return new PlaceMarker(folder, SafeNames.of(stream), isWritable() ? names() : new String[0]);
  }

  /** A new file for windows that wait. Its name sorts behind those of the stream's earlier ones. */
  public CheckpointFile newOverflowOf(String stream) {
    String prefix = SafeNames.of(stream) + "+";
    long last = 0;
    for (String name : names()) {
      if (name.startsWith(prefix) && name.substring(prefix.length()).matches("[0-9a-f]{8}\\..*")) {
        last = Math.max(last, Long.parseLong(name, prefix.length(), prefix.length() + 8, 16));
      }
    }
    return new CheckpointFile(
        folder, prefix + HexFormat.of().toHexDigits((int) last + 1), isWritable());
  }

  /**
   * The checkpoints of streams that are no longer among these, and all overflow files. Only at the
   * start.
   */
  public List<CheckpointFile> checkpointsBesides(List<String> streams) {
    Set<String> stems = new TreeSet<>();
    for (String name : names()) {
      if (name.endsWith(CheckpointFile.SUFFIX) || name.endsWith(CheckpointFile.STALE_SUFFIX)) {
        stems.add(name.substring(0, name.lastIndexOf('.')));
      }
      // A crash cut this overflow file short, and no later one takes its name.
      if (isWritable()
          && name.indexOf('+') > 0
          && name.endsWith(CheckpointFile.SUFFIX + ".tmp")
          && !folder.resolve(name).toFile().delete()) {
        Diagnostics.debug(name + ": cannot delete");
      }
    }
    for (String stream : streams) {
      stems.remove(SafeNames.of(stream));
    }
    List<CheckpointFile> others = new ArrayList<>();
    for (String stem : stems) {
      others.add(new CheckpointFile(folder, stem, isWritable()));
    }
    return others;
  }

  @Override
  public void close() {
    try {
      if (lock != null) {
        lock.close();
      }
    } catch (IOException e) {
      throw IoFaults.cannot("unlock", folder, e);
    }
  }

  private String[] names() {
    return Objects.requireNonNullElse(folder.toFile().list(), new String[0]);
  }

  private static boolean tryLock(FileChannel channel) throws IOException {
    try {
      return channel.tryLock() != null;
    } catch (OverlappingFileLockException e) {
      return false;
    }
  }
}
