package dev.thimble.core.estimate;

import java.util.Arrays;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;

/** Seeded streams of the values that are hard to count and to sum. */
enum Values {
  TIES(random -> random.nextInt(12) - 4),
  ZEROS(random -> new double[] {0.0, -0.0, Double.MIN_VALUE, -Double.MIN_VALUE}[random.nextInt(4)]),
  AROUND_ZERO(Random::nextGaussian),
  SUBNORMAL(random -> Double.MIN_VALUE * random.nextInt(-100_000, 100_000)),
  LARGEST(random -> (Double.MAX_VALUE - 0x1p971 * random.nextInt(900)) * random.nextInt(-1, 2)),
  BILLION(random -> 1e9 + random.nextGaussian() / 100),
  ANY_SIZE(random -> Math.scalb(random.nextDouble(-1, 1), random.nextInt(-1074, 1024))),
  MIXED(random -> Values.values()[random.nextInt(7)].draw.applyAsDouble(random));

  private final ToDoubleFunction<Random> draw;

  Values(ToDoubleFunction<Random> draw) {
    this.draw = draw;
  }

  /** From 1 to 2,048 values, short streams as often as long ones. */
  double[] some(Random random) {
    int count = 1 + random.nextInt(1 << random.nextInt(12));
    return DoubleStream.generate(() -> draw.applyAsDouble(random)).limit(count).toArray();
  }

  static double[] sorted(double[] values) {
    return Arrays.stream(values).map(value -> value + 0.0).sorted().toArray();
  }
}
