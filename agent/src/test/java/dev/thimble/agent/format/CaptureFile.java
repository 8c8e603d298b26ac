package dev.thimble.agent.format;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HexFormat;

/** Builds pcap and pcapng files, field by field. */
final class CaptureFile {
  static final int MICROS = 0xA1B2C3D4;
  static final int NANOS = 0xA1B23C4D;
  static final int SECOND = 1_700_000_000;
  static final String MACS = "020000000001 020000000002 ";

  /** From 10.0.0.1:1234 to 10.0.0.2:53. */
  static final String UDP4 = "4500001c 00000000 40110000 0a000001 0a000002 04d20035 00080000";

  static final byte[] FRAME = hex(MACS + "0800" + UDP4);

  private final ByteArrayOutputStream out = new ByteArrayOutputStream();
  private ByteOrder order;

  CaptureFile(ByteOrder order) {
    this.order = order;
  }

  static byte[] hex(String text) {
    return HexFormat.of().parseHex(text.replace(" ", ""));
  }

  /** Ethernet packets one second apart, of 60 bytes on the wire and then one more each. */
  static byte[] pcap(int packets) {
    CaptureFile file = new CaptureFile(ByteOrder.LITTLE_ENDIAN).header(MICROS, 1);
    for (int i = 0; i < packets; i++) {
      file.record(SECOND + i, 0, 60 + i, FRAME);
    }
    return file.bytes();
  }

  /** The packets of {@link #pcap}, on two interfaces. */
  static byte[] pcapng(int packets) {
    CaptureFile file =
        new CaptureFile(ByteOrder.LITTLE_ENDIAN).section().describe(1).describe(1, 3, 0);
    for (int i = 0; i < packets; i++) {
      file.enhanced(i % 2, (SECOND + i) * (i % 2 == 0 ? 1_000_000L : 1000L), 60 + i, FRAME);
    }
    return file.bytes();
  }

  CaptureFile order(ByteOrder next) {
    order = next;
    return this;
  }

  CaptureFile header(int magic, int linkType) {
    return add(ints(magic), shorts(2, 4), ints(0, 0, 262_144, linkType));
  }

  CaptureFile record(int seconds, int fraction, int wireLength, byte[] data) {
    return add(ints(seconds, fraction, data.length, wireLength), data);
  }

  CaptureFile section() {
    return block(0x0A0D0D0A, ints(0x1A2B3C4D), shorts(1, 0), ints(-1, -1));
  }

  CaptureFile describe(int linkType) {
    return block(1, shorts(linkType, 0), ints(0));
  }

  CaptureFile describe(int linkType, int resolution, long offset) {
    byte[] seconds = ByteBuffer.allocate(8).order(order).putLong(offset).array();
    byte[] power = {(byte) resolution, 0, 0, 0};
    return block(
        1, shorts(linkType, 0), ints(128), shorts(9, 1), power, shorts(14, 8), seconds, ints(0));
  }

  CaptureFile enhanced(int id, long ticks, int wireLength, byte[] data) {
    return block(6, ints(id, (int) (ticks >>> 32), (int) ticks, data.length, wireLength), data);
  }

  CaptureFile block(int type, byte[]... parts) {
    byte[] body = Trace.join(parts);
    byte[] padding = new byte[-body.length & 3];
    int length = 12 + body.length + padding.length;
    return add(ints(type, length), body, padding, ints(length));
  }

  CaptureFile add(byte[]... parts) {
    out.writeBytes(Trace.join(parts));
    return this;
  }

  byte[] ints(int... values) {
    ByteBuffer buffer = ByteBuffer.allocate(4 * values.length).order(order);
    buffer.asIntBuffer().put(values);
    return buffer.array();
  }

  byte[] shorts(int first, int second) {
    return ByteBuffer.allocate(4)
        .order(order)
        .putShort((short) first)
        .putShort((short) second)
        .array();
  }

  byte[] bytes() {
    return out.toByteArray();
  }
}
