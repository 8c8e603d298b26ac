package dev.thimble.agent.store.spool;

import dev.thimble.agent.codec.ByteReader;
import dev.thimble.agent.codec.ByteWriter;
import dev.thimble.agent.store.frame.FrameFormat;
import dev.thimble.agent.store.frame.FrameReader;
import dev.thimble.agent.store.frame.FrameWriter;
import dev.thimble.agent.summary.report.SeriesName;
import dev.thimble.agent.support.InputException;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of a spool's file: entries, each a whole {@link FrameFormat framed file} of one frame,
 * which holds text device, text stream, optional text column and key (not in version 1), and the
 * payload as a block. A reader finds its way back after damage at the next magic number, so damage
 * costs only the windows that it touches.
 */
final class SpoolFormat {
  private static final FrameFormat FORMAT =
      new FrameFormat("spool", "THMBSPOL", FrameFormat.VERSION);
  private static final byte[] MAGIC = FORMAT.magic().getBytes(StandardCharsets.US_ASCII);
  // Before the body its length; after it a checksum, a zero and a checksum.
  private static final int FRAMING = FrameFormat.HEADER_BYTES + 4 * Integer.BYTES;

  /**
   * What a file holds.
   *
   * @param windows the sound entries, in order
   * @param damagedBytes the bytes of all else
   */
  record Content(List<Message> windows, int damagedBytes) {}

  private SpoolFormat() {}

  static byte[] encode(Message window) {
    ByteArrayOutputStream entry = new ByteArrayOutputStream();
    try {
      FrameWriter frames = new FrameWriter(FORMAT, entry);
      SeriesName series = window.series();
      frames.write(
          new ByteWriter()
              .text(series.device())
              .text(series.stream())
              .optionalText(series.column())
              .optionalText(series.key())
              .block(window.payload()));
      frames.finish();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return entry.toByteArray();
  }

  static Content decode(byte[] file) {
    List<Message> windows = new ArrayList<>();
    int damaged = 0;
    for (int at = 0; at < file.length; ) {
      int length = entryLength(file, at);
      Message window = length == 0 ? null : entry(file, at, length);
      if (window == null) {
        damaged++;
        at++;
      } else {
        windows.add(window);
        at += length;
      }
    }
    return new Content(windows, damaged);
  }

  /** Whether the file claims to be of a later version. */
  static boolean isNewer(byte[] file) {
    return file.length >= FrameFormat.HEADER_BYTES
        && hasMagic(file, 0)
        && ByteBuffer.wrap(file).getChar(MAGIC.length) > FORMAT.version();
  }

  // 0 if no entry can start here.
  private static int entryLength(byte[] file, int at) {
    if (file.length - at <= FRAMING || !hasMagic(file, at)) {
      return 0;
    }
    int body = ByteBuffer.wrap(file).getInt(at + FrameFormat.HEADER_BYTES);
    return body > 0 && body <= file.length - at - FRAMING ? body + FRAMING : 0;
  }

  private static boolean hasMagic(byte[] file, int at) {
    return Arrays.equals(file, at, at + MAGIC.length, MAGIC, 0, MAGIC.length);
  }

  private static @Nullable Message entry(byte[] file, int at, int length) {
    FrameReader frames = new FrameReader(FORMAT, new ByteArrayInputStream(file, at, length), "");
    try {
      Message window = frames.next(SpoolFormat::read);
      return frames.next(SpoolFormat::read) == null ? window : null;
    } catch (InputException e) {
      return null;
    }
  }

  private static Message read(ByteReader body) {
    SeriesName series =
        body.version() == 1
            ? new SeriesName(body.text(), body.text(), null, null)
            : new SeriesName(body.text(), body.text(), body.optionalText(), body.optionalText());
    return new Message(series, body.block());
  }
}
