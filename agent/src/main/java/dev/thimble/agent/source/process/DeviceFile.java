package dev.thimble.agent.source.process;

import dev.thimble.agent.support.IoFaults;
import java.io.EOFException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A character device, such as a serial port, read through {@code cat}.
 *
 * <p>Java cannot open a file with {@code O_NOCTTY}. A service leads its session, so a port that the
 * agent opened would become its controlling terminal: an unplug would send it SIGHUP, and the byte
 * 3 SIGINT. A child leads no session, and so gains no terminal.
 */
public final class DeviceFile extends ProgramOutput {
  /** What a check says of a device that {@link #isReadByAnotherAgent}. */
  public static final String LEFT_ALONE = "the running agent reads this port, so it was left alone";

  private static final int TYPE_BITS = 0xF000;
  private static final int CHARACTER_DEVICE = 0x2000;

  private final File path;
  private final Child.Limit silence;
  private final Child cat;

  /**
   * Starts to read. More than {@code silenceNanos} without a byte is a failure, unless that is 0.
   */
  public DeviceFile(File path, long silenceNanos) {
    this.path = path;
    silence = new Child.Limit(silenceNanos, true);
    cat = Child.start(command(path), silence, new ErrorLines());
  }

  /** Whether a path leads to a character device. */
  public static boolean isOne(File path) {
    try {
      return Files.getAttribute(path.toPath(), "unix:mode") instanceof Integer mode
          && (mode & TYPE_BITS) == CHARACTER_DEVICE;
    } catch (IOException | UnsupportedOperationException e) {
      return false;
    }
  }

  /** Whether another agent reads it. A second reader would take bytes from that one. */
  public static boolean isReadByAnotherAgent(File path) {
    return Programs.runsUnderAnotherAgent(command(path));
  }

  private static List<String> command(File path) {
    try {
      // BusyBox's cat holds bytes back until it has a block; its dd does not.
      String cat = Programs.find("cat");
      return cat != null && new File(cat).getCanonicalPath().endsWith("/busybox")
          ? List.of("dd", "bs=4096", "if=" + path.getCanonicalPath())
          : List.of("cat", "-u", path.getCanonicalPath());
    } catch (IOException e) {
      throw IoFaults.cannot("read", path, e);
    }
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    int count = cat.read(into, offset, length);
    if (count < 0) {
      // A device has no end, so what stands after the last line end is cut off.
      throw new EOFException();
    }
    return count;
  }

  @Override
  public @Nullable String awaitFault() {
    String fault = cat.awaitFault();
    if (fault == null) {
      return null;
    }
    if (cat.hung()) {
      return path + " sent nothing for " + silence.inWords();
    }
    boolean gone = cat.endedWith(0) || cat.complaint() == Complaint.IO_ERROR;
    return gone ? path + " was unplugged, or hung up" : path + ": cannot read: " + fault;
  }

  @Override
  public void close() {
    cat.close();
  }
}
