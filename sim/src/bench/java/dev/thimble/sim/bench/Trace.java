package dev.thimble.sim.bench;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;

/** Streams of values on which answers are judged: five real ones, and four made up. */
enum Trace {
  PACKETS("`example2.pcap`", "packets/example2.pcap", 0),
  CO2("`office-r-export.txt`, CO2", "sensors/office-r-export.txt", 5),
  AIR("`air-quality.csv`, T", "sensors/air-quality.csv", 12),
  MELBOURNE("`melbourne-min.csv`", "sensors/melbourne-min.csv", 1),
  WAKEUPS("`wakeups.csv`", "agent/examples/wakeups.csv", 1),
  THERMOMETER("a thermometer", "", 0),
  PRESSURE("pressure", "", 0),
  LATENCY("latency", "", 0),
  VIBRATION("vibration", "", 0);

  private static final int MADE_UP_VALUES = 100_000;
  private static final String NO_READING = "-200";

  private final String title;
  private final String file;
  private final int column;

  Trace(String title, String file, int column) {
    this.title = title;
    this.file = file;
    this.column = column;
  }

  /** Its name in a Markdown table. */
  String title() {
    return title;
  }

  /** The values; none if their file is not under {@code -Dthimble.data}. */
  double[] read() {
    return switch (this) {
      case THERMOMETER -> madeUp(random -> Math.rint((21 + 2 * random.nextGaussian()) * 16) / 16);
      case PRESSURE -> madeUp(random -> 101_325 + 40 * random.nextGaussian());
      case LATENCY -> madeUp(random -> StrictMath.exp(5 + 2 * random.nextGaussian()));
      case VIBRATION -> madeUp(Random::nextGaussian);
      case WAKEUPS -> parse(Machine.checkout().resolve(file));
      default -> parse(Path.of(System.getProperty("thimble.data", ""), file));
    };
  }

  private static double[] madeUp(ToDoubleFunction<Random> draw) {
    Random random = new Random(1);
    return DoubleStream.generate(() -> draw.applyAsDouble(random)).limit(MADE_UP_VALUES).toArray();
  }

  private double[] parse(Path path) {
    if (this != WAKEUPS && !Files.exists(path)) {
      return new double[0];
    }
    try {
      if (this == PACKETS) {
        return wireLengths(ByteBuffer.wrap(Files.readAllBytes(path)));
      }
      return Files.readAllLines(path).stream()
          .skip(1)
          .map(line -> line.split(",", -1)[column])
          .filter(field -> !field.isEmpty() && !field.equals(NO_READING))
          .mapToDouble(Double::parseDouble)
          .toArray();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static double[] wireLengths(ByteBuffer pcap) {
    pcap.order(ByteOrder.LITTLE_ENDIAN);
    DoubleStream.Builder lengths = DoubleStream.builder();
    for (int at = 24; at < pcap.limit(); at += 16 + pcap.getInt(at + 8)) {
      lengths.add(pcap.getInt(at + 12));
    }
    return lengths.build().toArray();
  }
}
