package dev.thimble.sim.bench;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.List;
import java.util.SplittableRandom;

/** Writes large traces that look like real ones, the same every time. */
final class MadeTraces {
  private static final int BUFFER_BYTES = 1 << 20;
  private static final int MAX_FRAME = 1514;
  private static final int HEADER_BYTES = 14 + 20 + 20;
  private static final long START_SECONDS = 1_700_000_000L;
  private static final byte[] PAYLOAD = new byte[MAX_FRAME];

  private MadeTraces() {}

  /** A pcap of whole Ethernet frames of TCP: 66, 590 and 1,514 bytes in the ratio 7:4:1. */
  static void writeCapture(Path file, long bytes) throws IOException {
    SplittableRandom random = new SplittableRandom(1);
    ByteBuffer out = ByteBuffer.allocateDirect(BUFFER_BYTES).order(ByteOrder.LITTLE_ENDIAN);
    out.putInt(0xA1B2C3D4)
        .putShort((short) 2)
        .putShort((short) 4)
        .putLong(0)
        .putInt(65_535)
        .putInt(1);
    long micros = START_SECONDS * 1_000_000;
    try (FileChannel channel = create(file)) {
      drain(out, channel);
      while (channel.position() < bytes) {
        while (out.remaining() >= 2 * MAX_FRAME) {
          micros += random.nextInt(1, 200);
          putPacket(out, micros, random);
        }
        drain(out, channel);
      }
      // So that writing back does not compete with what is timed.
      channel.force(false);
    }
  }

  /** A CSV log with a row a second: a time, three wandering readings and a device's name. */
  static void writeLog(Path file, long bytes) throws IOException {
    writeLines(
        file,
        bytes,
        "time,temp_c,humidity,pressure_hpa,device\n",
        List.of(",", ",", ",", ",greenhouse-"));
  }

  /** The same with a fourth reading. */
  static void writeWideLog(Path file, long bytes) throws IOException {
    writeLines(
        file,
        bytes,
        "time,temp_c,humidity,pressure_hpa,volts,device\n",
        List.of(",", ",", ",", ",", ",greenhouse-"));
  }

  /** The same rows as {@code name=value}, with spaces between them and no header. */
  static void writeNamedLog(Path file, long bytes) throws IOException {
    writeLines(
        file,
        bytes,
        "",
        List.of(" temp_c=", " humidity=", " pressure_hpa=", " device=greenhouse-"));
  }

  /** Each reading, and then the device's number, follows one of the leads. */
  private static void writeLines(Path file, long bytes, String header, List<String> leads)
      throws IOException {
    SplittableRandom random = new SplittableRandom(1);
    StringBuilder rows = new StringBuilder(header);
    long second = START_SECONDS;
    try (FileChannel channel = create(file)) {
      while (channel.position() < bytes) {
        while (rows.length() < BUFFER_BYTES) {
          double daily = Math.sin(2 * Math.PI * (second % 86_400) / 86_400);
          rows.append(Instant.ofEpochSecond(second++));
          appendHundredths(rows.append(leads.get(0)), 14 + 9 * daily + random.nextDouble());
          appendHundredths(rows.append(leads.get(1)), 60 - 20 * daily + 3 * random.nextDouble());
          appendHundredths(rows.append(leads.get(2)), 1002 + 6 * daily + random.nextDouble());
          for (String lead : leads.subList(3, leads.size() - 1)) {
            appendHundredths(rows.append(lead), 12 + daily + random.nextDouble());
          }
          rows.append(leads.get(leads.size() - 1)).append(random.nextInt(1, 13)).append('\n');
        }
        ByteBuffer out = StandardCharsets.US_ASCII.encode(rows.toString());
        drain(out.position(out.limit()), channel);
        rows.setLength(0);
      }
      channel.force(false);
    }
  }

  private static void putPacket(ByteBuffer out, long micros, SplittableRandom random) {
    int twelfth = random.nextInt(12);
    int length = twelfth < 7 ? 66 : twelfth < 11 ? 590 : MAX_FRAME;
    out.putInt((int) (micros / 1_000_000)).putInt((int) (micros % 1_000_000));
    out.putInt(length).putInt(length).order(ByteOrder.BIG_ENDIAN);
    // Ethernet, IPv4 between the documentation networks, and TCP to port 443.
    out.putLong(0x0200_0000_0001_0200L).putInt(2).putShort((short) 0x0800);
    out.putInt(0x4500_0000 | length - 14).putInt(0x4000).putInt(0x4006_0000);
    out.putInt(0xC000_0200 | random.nextInt(1, 255)).putInt(0xC633_6400 | random.nextInt(1, 255));
    out.putShort((short) random.nextInt(32_768, 61_000)).putShort((short) 443);
    out.putLong(random.nextLong()).putInt(0x5010_FFFF).putInt(0);
    out.put(PAYLOAD, 0, length - HEADER_BYTES).order(ByteOrder.LITTLE_ENDIAN);
  }

  private static void appendHundredths(StringBuilder row, double value) {
    long hundredths = Math.round(value * 100);
    row.append(hundredths / 100).append('.');
    row.append(hundredths / 10 % 10).append(hundredths % 10);
  }

  private static FileChannel create(Path file) throws IOException {
    return FileChannel.open(file, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
  }

  private static void drain(ByteBuffer filled, FileChannel channel) throws IOException {
    filled.flip();
    while (filled.hasRemaining()) {
      channel.write(filled);
    }
    filled.clear();
  }
}
