package dev.thimble.agent.store.spool;

import dev.thimble.agent.store.frame.FrameFormat;
import dev.thimble.agent.store.frame.FrameReader;
import dev.thimble.agent.summary.report.SeriesName;
import dev.thimble.agent.support.InputException;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.ByteWriter;
import dev.thimble.core.codec.Sections;
import java.io.ByteArrayInputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The bytes of a spool's file: entries, each a whole {@link FrameFormat framed file} of one frame,
 * whose one section holds text device, text stream, optional texts column and key, and the payload
 * as a block. A reader finds its way back after damage at the next magic number, so damage costs
 * only the windows that it touches.
 */
final class SpoolFormat {
  private static final FrameFormat FORMAT = new FrameFormat("spool", "THMBSPOL");
  private static final int MESSAGE = 1;
  private static final byte[] MAGIC = FORMAT.magic().getBytes(StandardCharsets.US_ASCII);

  /**
   * What a file holds.
   *
   * @param windows the sound entries, in order
   * @param damagedBytes the bytes of all else
   */
  record Content(List<Message> windows, int damagedBytes) {}

  private SpoolFormat() {}

  static byte[] encode(Message window) {
    return FORMAT.fileOf(
        Sections.addRequired(new ByteWriter(), MESSAGE, writeMessage(new ByteWriter(), window)));
  }

  static ByteWriter writeMessage(ByteWriter out, Message window) {
    SeriesName series = window.series();
    return out.text(series.device())
        .text(series.stream())
        .optionalText(series.column())
        .optionalText(series.key())
        .block(window.payload());
  }

  static Content decode(byte[] file) {
    List<Message> windows = new ArrayList<>();
    int damaged = 0;
    for (int at = 0; at < file.length; ) {
      int length = hasMagic(file, at) ? readEntry(file, at, windows) : 0;
      damaged += length == 0 ? 1 : 0;
      at += Math.max(1, length);
    }
    return new Content(windows, damaged);
  }

  /** Whether the file claims to be of a later version. */
  static boolean isNewer(byte[] file) {
    return file.length >= FrameFormat.HEADER_BYTES
        && hasMagic(file, 0)
        && ByteBuffer.wrap(file).getChar(MAGIC.length) > ByteReader.VERSION;
  }

  private static boolean hasMagic(byte[] file, int at) {
    return at + MAGIC.length <= file.length
        && Arrays.equals(file, at, at + MAGIC.length, MAGIC, 0, MAGIC.length);
  }

  // Returns its length, or 0 if it is damaged.
  private static int readEntry(byte[] file, int at, List<Message> windows) {
    FrameReader frames =
        new FrameReader(FORMAT, new ByteArrayInputStream(file, at, file.length - at), "a spool");
    try {
      Message window = frames.next(SpoolFormat::readFrame);
      if (window == null) {
        return 0;
      }
      int length = (int) frames.requireEnd();
      windows.add(window);
      return length;
    } catch (InputException e) {
      return 0;
    }
  }

  // Versions 1 and 2 had no sections, and version 1 no column or key.
  private static Message readFrame(ByteReader body) {
    if (body.version() == 1) {
      return new Message(new SeriesName(body.text(), body.text(), null, null), body.block());
    }
    if (body.version() == 2) {
      return readMessage(body);
    }
    Sections sections = new Sections(body);
    Message window = readMessage(sections.get(MESSAGE));
    sections.finish();
    return window;
  }

  static Message readMessage(ByteReader in) {
    return new Message(
        new SeriesName(in.text(), in.text(), in.optionalText(), in.optionalText()), in.block());
  }
}
