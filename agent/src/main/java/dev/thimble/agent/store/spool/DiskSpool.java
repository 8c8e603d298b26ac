package dev.thimble.agent.store.spool;

import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.FaultLog;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.IoFaults;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * A spool of numbered files in a private folder. A window is written once, and its delivery writes
 * nothing, so a restart sends the delivered part of the oldest file again. Only that file is held
 * in memory.
 */
public final class DiskSpool implements Spool {
  private static final long LARGEST_FILE = 128 << 10;
  // The bound drops a file at a time, and so an eighth at most.
  private static final int FEWEST_FILES = 8;

  private final Path folder;
  private final long limit;
  private final long fileLimit;
  private final FaultLog faultLog;
  private final Deque<SpoolFile> files = new ArrayDeque<>();
  // What is left of the oldest file, once it has been read.
  private final Deque<Message> head = new ArrayDeque<>();
  // Never one that has been read, or one of an earlier run, whose end may be cut off.
  private @Nullable SpoolFile growing;
  private long nextNumber = 1;
  private long windows;
  private long bytes;
  private long dropped;

  /** Counts what earlier runs left. A file that cannot be read is an InputException. */
  public DiskSpool(Path folder, long limit) {
    this.folder = folder;
    this.limit = limit;
    fileLimit = Math.min(LARGEST_FILE, limit / FEWEST_FILES);
    faultLog = new FaultLog(folder.toString());
    String[] names = Files.exists(folder) ? folder.toFile().list() : new String[0];
    if (names == null) {
      throw new InputException(folder + ": cannot read: it must be a folder that this user owns");
    }
    Arrays.sort(names);
    for (String name : names) {
      long number = SpoolFile.numberOf(name);
      if (number >= 0) {
        adopt(new SpoolFile(folder, number));
        nextNumber = number + 1;
      }
    }
  }

  @Override
  public void take(Deque<Message> fresh) {
    while (!fresh.isEmpty()) {
      byte[] first = SpoolFormat.encode(fresh.element());
      if (first.length > limit) {
        fresh.remove();
        dropped++;
        continue;
      }
      long used = growing == null || growing.bytes + first.length > fileLimit ? 0 : growing.bytes;
      growing = used == 0 ? null : growing;
      ByteArrayOutputStream entries = new ByteArrayOutputStream();
      int count = 0;
      for (Message window : fresh) {
        byte[] entry = count == 0 ? first : SpoolFormat.encode(window);
        if (count > 0 && used + entries.size() + entry.length > fileLimit) {
          break;
        }
        entries.writeBytes(entry);
        count++;
      }
      append(entries.toByteArray(), count);
      for (; count > 0; count--) {
        fresh.remove();
      }
    }
  }

  @Override
  public Deque<Message> oldest() {
    while (head.isEmpty() && !files.isEmpty()) {
      SpoolFile file = files.element();
      growing = files.size() == 1 ? null : growing;
      String fault = "it is damaged";
      try {
        head.addAll(SpoolFormat.decode(Files.readAllBytes(file.path)).windows());
      } catch (IOException e) {
        fault = "cannot read: " + IoFaults.reason(e);
      }
      if (head.size() < file.windows) {
        dropped += file.windows - head.size();
        faultLog.report(file.path.getFileName() + ": " + fault + "; windows are lost");
      }
      windows += head.size() - file.windows;
      file.windows = head.size();
      if (head.isEmpty()) {
        dropOldestFile();
      }
    }
    return head;
  }

  @Override
  public void remove(Message window) {
    if (!oldest().isEmpty() && head.element().isSame(window)) {
      head.remove();
      windows--;
      if (--files.element().windows == 0) {
        dropOldestFile();
      }
    }
  }

  @Override
  public long windows() {
    return windows;
  }

  @Override
  public long bytes() {
    return bytes;
  }

  @Override
  public long limit() {
    return limit;
  }

  @Override
  public long dropped() {
    return dropped;
  }

  @Override
  public boolean isDurable() {
    return true;
  }

  private void adopt(SpoolFile file) {
    byte[] stored;
    try {
      stored = Files.readAllBytes(file.path);
    } catch (IOException e) {
      throw IoFaults.cannot("read", file.path, e);
    }
    SpoolFormat.Content content = SpoolFormat.decode(stored);
    if (content.windows().isEmpty() && SpoolFormat.isNewer(stored)) {
      warn(file, "it needs a newer Thimble, or is damaged; it is left alone");
      return;
    }
    if (content.damagedBytes() > 0) {
      warn(file, content.damagedBytes() + " bytes are cut off or damaged; the rest is sent");
    }
    file.bytes = stored.length;
    file.windows = content.windows().size();
    if (file.windows == 0) {
      delete(file);
    } else {
      files.add(file);
      bytes += file.bytes;
      windows += file.windows;
    }
  }

  private void append(byte[] entries, int count) {
    while (bytes + entries.length > limit) {
      dropOldestFile();
    }
    SpoolFile file = growing == null ? new SpoolFile(folder, nextNumber) : growing;
    boolean isNew = growing == null;
    try {
      file.append(entries, count);
    } catch (IOException e) {
      throw IoFaults.cannot("write", file.path, e);
    }
    if (isNew) {
      files.add(file);
      growing = file;
      nextNumber++;
    }
    bytes += entries.length;
    windows += count;
  }

  private void dropOldestFile() {
    SpoolFile file = files.remove();
    growing = files.isEmpty() ? null : growing;
    head.clear();
    dropped += file.windows;
    windows -= file.windows;
    bytes -= file.bytes;
    delete(file);
  }

  private void delete(SpoolFile file) {
    try {
      Files.deleteIfExists(file.path);
    } catch (IOException e) {
      faultLog.report(file.path.getFileName() + ": cannot delete: " + IoFaults.reason(e));
    }
  }

  private static void warn(SpoolFile file, String text) {
    Diagnostics.warn(file.path + ": " + text);
  }
}
