package dev.thimble.agent.store.checkpoint;

import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.IoFaults;
import dev.thimble.agent.support.files.SafeNames;
import dev.thimble.agent.support.files.Writable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** The folder of checkpoints and spools, held by one agent at a time. */
public final class StateFolder implements AutoCloseable {
  private final Path folder;
  private final FileChannel lock;

  private StateFolder(Path folder, FileChannel lock) {
    this.folder = folder;
    this.lock = lock;
  }

  /** Makes the folder if need be, and locks it. The kernel unlocks it however the process ends. */
  public static StateFolder lock(Path folder) {
    try {
      if (!Files.isDirectory(folder)) {
        Writable.requireFolder(folder);
        Files.createDirectories(folder);
      }
      FileChannel lock =
          FileChannel.open(
              folder.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      if (!tryLock(lock)) {
        lock.close();
        throw new InputException(
            folder
                + ": another thimble-agent is using this state folder; stop it, or give each its own");
      }
      return new StateFolder(folder, lock);
    } catch (IOException e) {
      throw IoFaults.cannot("use it for state", folder, e);
    }
  }

  /** A stream's checkpoint, which need not exist. */
  public CheckpointFile checkpointOf(String stream) {
    return new CheckpointFile(folder, SafeNames.of(stream));
  }

  /** The checkpoints of streams that are no longer among these. */
  public List<CheckpointFile> checkpointsBesides(List<String> streams) {
    String[] names = folder.toFile().list();
    Set<String> stems = new TreeSet<>();
    for (String name : names == null ? new String[0] : names) {
      if (name.endsWith(CheckpointFile.SUFFIX) || name.endsWith(CheckpointFile.STALE_SUFFIX)) {
        stems.add(name.substring(0, name.lastIndexOf('.')));
      }
    }
    for (String stream : streams) {
      stems.remove(SafeNames.of(stream));
    }
    List<CheckpointFile> others = new ArrayList<>();
    for (String stem : stems) {
      others.add(new CheckpointFile(folder, stem));
    }
    return others;
  }

  @Override
  public void close() {
    try {
      lock.close();
    } catch (IOException e) {
      throw IoFaults.cannot("unlock", folder, e);
    }
  }

  private static boolean tryLock(FileChannel channel) throws IOException {
    try {
      return channel.tryLock() != null;
    } catch (OverlappingFileLockException e) {
      return false;
    }
  }
}
