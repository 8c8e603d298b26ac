package dev.thimble.agent.source.file;

import dev.thimble.agent.source.BlockStream;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One generation of a log, read as it grows. It ends, as a stream that was cut off, when the log's
 * path has moved on to another file and all of this one is read. Reading and waiting allocate
 * nothing.
 */
final class GrowingFile extends BlockStream {
  private static final int OVERLAP = 256;

  private final File path;
  private final Waiting waiting;
  private final int node;
  private final boolean old;
  private final Fingerprint fingerprint = new Fingerprint();
  private final byte[] tail = new byte[OVERLAP];
  private final byte[] tailNow = new byte[OVERLAP];
  private final RandomAccessFile file;
  private final File generation;
  private volatile @Nullable InputStream rest;
  private InputStream prefix = InputStream.nullInputStream();
  private final Predicate<File> holdsRow;
  private volatile @Nullable LateRows late;
  private volatile boolean handedOn;
  private Runnable onSwitch = () -> {};
  private boolean inLateRows;
  private boolean prefixWaits;
  private boolean truncated;
  private long lengthWithoutRow;
  private long modifiedWithoutRow;
  private boolean superseded;
  private boolean caughtUp;
  private long position;
  private int tailLength;
  private long positionAtPoll;
  private long modifiedAtPoll;

  /**
   * Opens {@code generation}, which is {@code path} or an older file.
   *
   * @param holdsRow whether a file has more than a header
   */
  GrowingFile(File generation, File path, Waiting waiting, Predicate<File> holdsRow)
      throws IOException {
    this.holdsRow = holdsRow;
    this.path = path;
    this.waiting = waiting;
    old = !generation.equals(path);
    this.generation = generation;
    int before = Fingerprint.node(generation);
    RandomAccessFile opened = new RandomAccessFile(generation, "r");
    node = Fingerprint.node(generation);
    if (node != before) {
      // It was rotated just now, so which file is open is in doubt.
      opened.close();
      opened = new RandomAccessFile(generation, "r");
    }
    file = opened;
  }

  /** Puts a header before the file's own bytes, or after a first line that is a fragment. */
  void startWith(byte[] header, boolean afterFragment) {
    prefix = new ByteArrayInputStream(header);
    prefixWaits = afterFragment && header.length > 0;
  }

  /** At its end, and in place of closing the file: what is yet to be added, if it was renamed. */
  @Nullable LateRows handOn() {
    // Wide text cannot be cut at the byte of a line feed.
    if (!superseded || rest != null || (tailLength > 0 && tail[tailLength - 1] == 0)) {
      return null;
    }
    handedOn = true;
    return new LateRows(file, position, endsMidLine());
  }

  /** Puts an older file's rows among this one's, and tells when it turns from one to the other. */
  void alsoRead(LateRows rows, Runnable whenSwitching) {
    onSwitch = whenSwitching;
    late = rows;
  }

  boolean endsMidLine() {
    int last = tailLength == 0 ? 0 : tail[tailLength - 1];
    return last != 0 && last != '\n' && last != '\r';
  }

  boolean wasTruncated() {
    return truncated;
  }

  private boolean isCompressed() {
    return old && Rotation.isGzip(generation);
  }

  long fingerprint() {
    return fingerprint.word();
  }

  int node() {
    return node;
  }

  /** Whether it has had to wait for more bytes, since it was opened or told to forget. */
  boolean hasCaughtUp() {
    return caughtUp;
  }

  void forgetCatchingUp() {
    caughtUp = false;
  }

  /** Whether the log had been rotated already when this generation was opened. */
  boolean isOld() {
    return old;
  }

  /**
   * The file's first bytes, once they hold so many lines or no more will come. Consumes nothing.
   */
  byte[] head(int most, int lines) throws IOException {
    if (isCompressed()) {
      try (InputStream in = Rotation.open(generation)) {
        return in.readNBytes(most);
      }
    }
    byte[] head = new byte[most];
    long tried = -1;
    while (true) {
      long length = file.length();
      if (length != tried || superseded) {
        tried = length;
        file.seek(0);
        int count = Math.max(0, file.read(head));
        int end = count;
        while (end > 0 && head[end - 1] != '\n' && head[end - 1] != '\r') {
          end--;
        }
        if (new String(head, 0, end, StandardCharsets.ISO_8859_1).lines().count() >= lines
            || count == most
            || superseded) {
          return Arrays.copyOf(head, end);
        }
      }
      superseded = path.length() > 0 && Fingerprint.node(path) != node;
      waiting.pause();
    }
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    if (prefixWaits) {
      int count = readOwn(into, offset, 1);
      prefixWaits = into[offset] != '\n';
      return count;
    }
    if (prefix.available() > 0) {
      return prefix.read(into, offset, length);
    }
    return readOwn(into, offset, length);
  }

  private int readOwn(byte[] into, int offset, int length) throws IOException {
    while (true) {
      waiting.failIfStopped();
      LateRows older = late;
      int lateCount = older == null || endsMidLine() ? 0 : older.read(into, offset, length);
      if (inLateRows != lateCount > 0) {
        inLateRows = lateCount > 0;
        onSwitch.run();
      }
      if (inLateRows) {
        return lateCount;
      }
      if (rest == null && isCompressed()) {
        rest = Rotation.open(generation);
      }
      if (rest != null) {
        return readRest(rest, into, offset, length);
      }
      file.seek(position);
      int count = file.read(into, offset, length);
      // Checked afterwards, so that bytes written after a truncation are never taken as the next.
      if (!tailIsUnchanged()) {
        moveToCopy();
      } else if (count >= 0) {
        remember(into, offset, count);
        return count;
      } else if (superseded) {
        throw new EOFException();
      } else if (pathHasMovedOn()) {
        superseded = true;
      } else {
        caughtUp = true;
        waiting.pause();
      }
    }
  }

  private int readRest(InputStream in, byte[] into, int offset, int length) throws IOException {
    int count = in.read(into, offset, length);
    if (count < 0) {
      throw new EOFException();
    }
    remember(into, offset, count);
    return count;
  }

  private boolean tailIsUnchanged() throws IOException {
    file.seek(position - tailLength);
    return file.read(tailNow, 0, tailLength) == tailLength
        && Arrays.equals(tail, 0, tailLength, tailNow, 0, tailLength);
  }

  private void remember(byte[] bytes, int offset, int count) {
    fingerprint.add(bytes, offset, count);
    position += count;
    int fresh = Math.min(count, OVERLAP);
    int kept = Math.min(tailLength, OVERLAP - fresh);
    System.arraycopy(tail, tailLength - kept, tail, 0, kept);
    System.arraycopy(bytes, offset + count - fresh, tail, kept, fresh);
    tailLength = kept + fresh;
  }

  /** After copytruncate, what was not read yet is in the copy. */
  private void moveToCopy() throws IOException {
    truncated = true;
    File copy = new Rotation(path).copyOf(fingerprint());
    if (copy == null) {
      throw new EOFException();
    }
    InputStream in = Rotation.open(copy);
    rest = in;
    in.skipNBytes(position - tailLength);
    if (!Arrays.equals(in.readNBytes(tailLength), Arrays.copyOf(tail, tailLength))) {
      throw new EOFException();
    }
  }

  /**
   * A writer may keep to the renamed file for a while, so a new file with no row does not count.
   */
  private boolean pathHasMovedOn() {
    long length = path.length();
    long modified = path.lastModified();
    boolean unexplained =
        length != position
            || modifiedAtPoll == 0
            || (modified != modifiedAtPoll && position == positionAtPoll);
    modifiedAtPoll = modified;
    positionAtPoll = position;
    if (length == 0
        || !unexplained
        || (length == lengthWithoutRow && modified == modifiedWithoutRow)) {
      return false;
    }
    int now = Fingerprint.node(path);
    if (now == 0 || now == node) {
      return false;
    }
    modifiedWithoutRow = modified;
    lengthWithoutRow = holdsRow.test(path) ? 0 : length;
    return lengthWithoutRow == 0;
  }

  @Override
  public void close() throws IOException {
    if (!handedOn) {
      file.close();
    }
    LateRows older = late;
    if (older != null) {
      older.close();
    }
    InputStream in = rest;
    if (in != null) {
      in.close();
    }
  }
}
