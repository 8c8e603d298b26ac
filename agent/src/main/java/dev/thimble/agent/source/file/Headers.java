package dev.thimble.agent.source.file;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.format.Traces;
import dev.thimble.agent.format.io.Dialect;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.settings.Settings;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.List;

/**
 * Lends a header to a generation of a log that has none. A logger names its columns when it starts,
 * and does not know that its file has been rotated since.
 */
final class Headers {
  private static final int GZIP_START = 0x1F;
  private static final int HEAD = 16 << 10;

  private final ReadOptions probing;
  private final Rotation rotation;
  private byte[] header = new byte[0];
  private boolean searched;

  Headers(Rotation rotation, ReadOptions options) {
    this.rotation = rotation;
    Settings kept =
        options
            .settings()
            .only(
                List.of(
                    ReadOptions.MISSING,
                    ReadOptions.PATTERN,
                    Dialect.DELIMITER,
                    Dialect.DECIMAL,
                    Dialect.ENCODING));
    boolean headless = options.dialect().headerLine() == Dialect.NO_HEADER;
    probing = ReadOptions.of(kept.with(Dialect.HEADER, headless ? "none" : null)).withQuiet(true);
  }

  /** What to put before a file's own bytes: an earlier header, or nothing. */
  byte[] lendTo(GrowingFile file, boolean midLine) throws IOException {
    if (!searched) {
      searched = true;
      search();
    }
    if (header.length == 0) {
      return header;
    }
    byte[] head = file.head(HEAD, midLine ? 2 : 1);
    return startsWithRow(head, midLine) ? header : new byte[0];
  }

  /** Whether a reader has the header that is remembered. */
  boolean areThoseOf(EventReader reader) {
    return reader.shape().kind().isText() && Arrays.equals(header, of(reader));
  }

  /** Whether a file has more than a header. In doubt it has. */
  boolean holdsRow(File file) {
    try (InputStream in = new FileInputStream(file)) {
      byte[] head = in.readNBytes(HEAD);
      try (EventReader reader = Traces.open(new ByteArrayInputStream(head), "", probing)) {
        return head.length == HEAD || reader.next() || reader.skipped() > 0;
      }
    } catch (IOException | InputException e) {
      return true;
    }
  }

  /** Keeps the header of a generation for those that follow. */
  void remember(EventReader reader) {
    header = of(reader);
  }

  /** Makes the next file start a new search, if no header is known. */
  void doubtSearch() {
    searched = false;
  }

  /** After a restart, the header may stand only in an older generation. */
  private void search() {
    List<File> files = rotation.generations();
    for (int i = files.size() - 1; i >= 0 && header.length == 0; i--) {
      File file = files.get(i);
      if (rotation.isSurely(file)) {
        try (EventReader reader = Traces.open(file.getPath(), probing)) {
          remember(reader);
        } catch (InputException e) {
          // This file has no header to give; an older one may.
        }
      }
    }
  }

  private boolean startsWithRow(byte[] head, boolean midLine) {
    ReadOptions options = midLine ? probing.joinedMidLine() : probing;
    try (EventReader reader = Traces.open(new ByteArrayInputStream(head), "", options)) {
      return (head.length > 0 || midLine)
          && reader.shape().kind().isText()
          && of(reader).length == 0;
    } catch (InputException e) {
      // Rows such as 21,52 make sense only below their header.
      return !Arrays.equals(head, header) && !(head.length > 0 && head[0] == GZIP_START);
    }
  }

  private static byte[] of(EventReader reader) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try {
      if (reader.shape().kind().isText()) {
        reader.newWriter(out).finish();
      }
    } catch (IOException e) {
      throw new IllegalStateException("writing to memory failed", e);
    }
    return out.toByteArray();
  }
}
