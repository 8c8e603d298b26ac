package dev.thimble.agent.source.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;

/** Reads a program's standard error, line by line, and keeps its last words. */
public class ErrorLines {
  private static final int LONGEST_LINE = 400;
  private static final int MOST_KEPT = 600;

  private volatile String last = "";

  /** What the program said last, on one line. */
  public final String last() {
    return last;
  }

  /** Takes a line that is not empty, with spaces for control characters. The array is reused. */
  protected void accept(byte[] line, int length) {
    String all = (last + " " + new String(line, 0, length, UTF_8)).strip();
    last = all.substring(Math.max(0, all.length() - MOST_KEPT));
  }

  /** Reads a stream to its end. */
  public final void read(InputStream in) {
    last = "";
    byte[] line = new byte[LONGEST_LINE];
    int length = 0;
    try (in) {
      for (int c = in.read(); c >= 0 || length > 0; c = in.read()) {
        if (c >= 0 && c != '\n') {
          if (length < line.length) {
            line[length++] = (byte) (c < ' ' ? ' ' : c);
          }
        } else if (length > 0) {
          accept(line, length);
          length = 0;
        }
      }
    } catch (IOException e) {
      last = "its messages cannot be read";
    }
  }
}
