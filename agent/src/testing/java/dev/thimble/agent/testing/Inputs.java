package dev.thimble.agent.testing;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/** Small traces, and flags that make every sampler run on them. */
public final class Inputs {
  public static final long EPOCH_SECOND = 1_700_000_040;

  private Inputs() {}

  /** The numbers from {@code first} to {@code last}, one a line. */
  public static String numbers(long first, long last) {
    return LongStream.rangeClosed(first, last)
        .mapToObj(n -> n + "\n")
        .collect(Collectors.joining());
  }

  /** Rows one second apart: row i has level i and load 1 + i % 3. */
  public static String log(int rows) {
    StringBuilder log = new StringBuilder("time,level,load\n");
    for (int row = 0; row < rows; row++) {
      log.append(EPOCH_SECOND + row)
          .append(',')
          .append(row)
          .append(',')
          .append(1 + row % 3)
          .append('\n');
    }
    return log.toString();
  }

  /** Packet i is 60 + i % 1000 bytes long, from 10.0.0.(i % 7); every fourth is UDP, others TCP. */
  public static byte[] capture(int packets) {
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    file.writeBytes(HexFormat.of().parseHex("a1b2c3d40002000400000000000000000004000000000001"));
    for (int i = 0; i < packets; i++) {
      String ip =
          "4500002800000000" + (i % 4 == 0 ? "4011" : "4006") + "00000a00000" + i % 7 + "0a000063";
      byte[] frame =
          HexFormat.of()
              .parseHex("0200000000010200000000020800" + ip + "04d20035" + "0".repeat(32));
      ByteBuffer header = ByteBuffer.allocate(16).putInt((int) EPOCH_SECOND + i).putInt(250);
      file.writeBytes(header.putInt(frame.length).putInt(60 + i % 1000).array());
      file.writeBytes(frame);
    }
    return file.toByteArray();
  }

  /** Flags for the level column of {@link #log}, with what this sampler needs or can take. */
  public static List<String> flagsFor(String sampler) {
    String more =
        switch (sampler) {
          case "sliding" -> " --last 100";
          case "weighted", "chop", "chop-exact" -> " --weight load";
          case "distinct" -> " --change load --hash-seed 5";
          default -> "";
        };
    return List.of(("--column level --sampler " + sampler + more).split(" "));
  }

  /** A copy with a few bytes changed. */
  public static byte[] mutate(byte[] bytes, Random random) {
    byte[] changed = bytes.clone();
    for (int left = 1 + random.nextInt(3); left > 0; left--) {
      int at = random.nextInt(changed.length);
      changed[at] =
          switch (random.nextInt(3)) {
            case 0 -> (byte) random.nextInt(256);
            case 1 -> (byte) (changed[at] ^ 1 << random.nextInt(8));
            default -> changed[random.nextInt(changed.length)];
          };
    }
    return changed;
  }

  public static Path write(Path file, String text) {
    return write(file, text.getBytes(StandardCharsets.UTF_8));
  }

  public static Path write(Path file, byte[] bytes) {
    try {
      return Files.write(file, bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
