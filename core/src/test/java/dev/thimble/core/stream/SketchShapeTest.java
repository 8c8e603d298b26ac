package dev.thimble.core.stream;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Evaluates the union bound behind a sketch's epsilon, which no number of trials could reach. */
class SketchShapeTest {
  @ParameterizedTest
  @ValueSource(ints = {2, 3, 5, 8, 16, 41, 64, 256, 1024, 4096})
  void aFullTableStallsWithChanceUnderAQuarterOfItsShare(int size) {
    for (double epsilon : new double[] {0.99, 0.5, 0.05, 1e-3, 1e-4, 1e-6, 1e-9, 1e-12, 1e-18}) {
      SketchShape shape = SketchShape.of(SamplerOptions.ofSize(size).withEpsilon(epsilon));
      double nats = -Math.log(epsilon) / shape.repetitions();
      assertThat(stallChance(SketchShape.load(size, nats), shape))
          .as("%s at epsilon %s", shape, epsilon)
          .isLessThan(Math.exp(-nats) / 4);
    }
  }

  // Recovery stalls only on a set of keys none of which is alone in a cell of any row.
  private static double stallChance(int keys, SketchShape shape) {
    double buckets = shape.buckets();
    // Entry m: the chance, over exp(logScale), that a set fills m cells of a row with none alone.
    double[] twoFewer = new double[shape.buckets() + 1];
    double[] oneFewer = new double[twoFewer.length];
    twoFewer[0] = 1;
    double logScale = 0;
    double logSets = Math.log(keys);
    double chance = 0;
    for (int set = 2; set <= keys; set++) {
      double[] now = new double[twoFewer.length];
      double sum = 0;
      for (int m = 1; m <= Math.min(buckets, set / 2); m++) {
        // The last key joins a cell that has two already, or shares a new one with one other key.
        double paired = (set - 1) * (buckets - m + 1) / buckets * twoFewer[m - 1];
        now[m] = (m * oneFewer[m] + paired) / buckets;
        sum += now[m];
      }
      for (int m = 0; m < now.length; m++) {
        twoFewer[m] = oneFewer[m] / sum;
        oneFewer[m] = now[m] / sum;
      }
      logScale += Math.log(sum);
      logSets += Math.log((keys - set + 1.0) / set);
      chance += Math.exp(logSets + shape.rows() * logScale);
    }
    return chance;
  }
}
