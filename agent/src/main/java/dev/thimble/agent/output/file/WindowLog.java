package dev.thimble.agent.output.file;

import dev.thimble.agent.output.Encoder;
import dev.thimble.agent.summary.report.Report;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;

/** Appends windows to a rotating file as JSON Lines. */
final class WindowLog {
  private static final byte[] NO_HEADER = {};
  private static final String LINE_START = "{\"device\":";

  private final RotatingFile file;
  private final Encoder encoder;
  private boolean mended;

  WindowLog(RotatingFile file, Encoder encoder) {
    this.encoder = encoder;
    this.file = file;
  }

  RotatingFile file() {
    return file;
  }

  void append(Report window) throws IOException {
    if (!mended && !file.isSpecial()) {
      mendEnd(file.open());
    }
    mended = true;
    file.append(NO_HEADER, encoder.encode(window));
  }

  // A power cut can leave half a line of ours, which the checkpoint still holds, or zeros. Other
  // text stays, and gets its line feed.
  private static void mendEnd(RandomAccessFile log) throws IOException {
    long start = lastLineStart(log);
    byte[] head = new byte[(int) Math.min(LINE_START.length(), log.length() - start)];
    log.seek(start);
    log.readFully(head);
    if (LINE_START.startsWith(new String(head, StandardCharsets.ISO_8859_1).replace("\0", ""))) {
      log.setLength(start);
    } else {
      log.seek(log.length());
      log.write('\n');
    }
  }

  private static long lastLineStart(RandomAccessFile log) throws IOException {
    byte[] block = new byte[4096];
    for (long end = log.length(); end > 0; ) {
      int size = (int) Math.min(block.length, end);
      end -= size;
      log.seek(end);
      log.readFully(block, 0, size);
      for (int i = size - 1; i >= 0; i--) {
        if (block[i] == '\n') {
          return end + i + 1;
        }
      }
    }
    return 0;
  }
}
