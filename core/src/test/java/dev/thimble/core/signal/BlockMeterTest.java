package dev.thimble.core.signal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.thimble.core.testing.Allocations;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BlockMeterTest {
  private static BlockMeter measured(double... readings) {
    BlockMeter meter = new BlockMeter();
    meter.measure(readings, 0, readings.length);
    return meter;
  }

  private static double[] sine(double hertz, double rate, int count, double bias) {
    return IntStream.range(0, count)
        .mapToDouble(i -> bias + Math.sin(2 * Math.PI * hertz * i / rate))
        .toArray();
  }

  @Test
  void aSineOnGravityHasTheTextbookMeasures() {
    BlockMeter meter = measured(sine(1000, 48_000, 4800, 9.81));
    assertThat(meter.mean()).isCloseTo(9.81, within(1e-13));
    assertThat(meter.rms()).isCloseTo(Math.sqrt(0.5), within(1e-13));
    assertThat(meter.peak()).isCloseTo(1, within(1e-13));
    assertThat(meter.crest()).isCloseTo(Math.sqrt(2), within(1e-13));
    assertThat(meter.kurtosis()).isCloseTo(1.5, within(1e-13));
    assertThat(meter.level()).isCloseTo(-3.0103, within(1e-4));
  }

  @Test
  void smallNoiseOnGravityKeepsItsDigitsAtEveryLength() {
    Random random = new Random(1);
    for (int count : new int[] {2, 3, 4, 5, 6, 7, 255, 2048}) {
      double[] padded = random.doubles(count + 2).map(x -> 9.81 + 1e-5 * x).toArray();
      BlockMeter meter = new BlockMeter();
      meter.measure(padded, 1, count + 1);
      BigDecimal n = BigDecimal.valueOf(count);
      BigDecimal[] exact =
          Arrays.stream(padded, 1, count + 1).mapToObj(BigDecimal::new).toArray(BigDecimal[]::new);
      BigDecimal mean =
          Arrays.stream(exact)
              .reduce(BigDecimal.ZERO, BigDecimal::add)
              .divide(n, MathContext.DECIMAL128);
      double[] away =
          Arrays.stream(exact).mapToDouble(x -> x.subtract(mean).doubleValue()).toArray();
      double power = Arrays.stream(away).map(x -> x * x).sum() / count;
      double fourth = Arrays.stream(away).map(x -> x * x * x * x).sum() / count;
      assertThat(meter.kurtosis()).isCloseTo(fourth / power / power, withinPercentage(1e-6));
      assertThat(meter.rms()).isCloseTo(Math.sqrt(power), withinPercentage(1e-6));
      assertThat(meter.peak())
          .isCloseTo(Arrays.stream(away).map(Math::abs).max().orElseThrow(), within(1e-14));
    }
  }

  @Test
  void aConstantBlockIsSilentAndHasNoShape() {
    double[] readings = new double[6001];
    Arrays.fill(readings, 9.81);
    BlockMeter meter = measured(readings);
    assertThat(new double[] {meter.mean(), meter.rms(), meter.peak(), meter.level()})
        .containsExactly(9.81, 0, 0, -200);
    assertThat(meter.crest()).isNaN();
    assertThat(meter.kurtosis()).isNaN();
  }

  @Test
  void hugeAndTinyReadingsAreMeasuredAndNonFiniteOnesAreNot() {
    for (double size : new double[] {1e-300, 1e-100, 1e100, 1e300}) {
      BlockMeter meter = measured(size, -size, 0, 0);
      assertThat(meter.kurtosis()).isEqualTo(2);
      assertThat(meter.rms()).isCloseTo(size * Math.sqrt(0.5), withinPercentage(1e-12));
    }
    assertThat(measured(1, Double.POSITIVE_INFINITY).peak()).isNaN();
    assertThat(measured(1, 2, Double.NaN).level()).isNaN();
  }

  @Test
  void sixteenBitSoundIsMeasuredAsItsReadingsAre() {
    Random random = new Random(2);
    for (int round = 0; round < 200; round++) {
      int count = 2 + random.nextInt(round % 2 == 0 ? 8 : 3000);
      int channels = 1 + random.nextInt(2);
      int channel = random.nextInt(channels);
      short[] pcm = new short[channels * count + 1];
      for (int i = 0; i < pcm.length; i++) {
        pcm[i] = (short) random.nextInt();
      }
      double[] readings = new double[count];
      Arrays.setAll(readings, i -> pcm[channels * i + channel] / 32_768.0);
      BlockMeter plain = measured(readings);
      BlockMeter meter = new BlockMeter();
      meter.measure(pcm, count, channels, channel);
      assertThat(new double[] {meter.mean(), meter.rms(), meter.peak(), meter.kurtosis()})
          .containsExactly(
              new double[] {plain.mean(), plain.rms(), plain.peak(), plain.kurtosis()},
              within(1e-12));
    }
  }

  private static double curve(double hertz) {
    double f2 = hertz * hertz;
    double middle = Math.sqrt((f2 + 107.7 * 107.7) * (f2 + 737.9 * 737.9));
    return 20 * Math.log10(f2 * f2 / ((f2 + 20.6 * 20.6) * middle * (f2 + 12194.0 * 12194)));
  }

  @Test
  void theWeightingFollowsTheCurveAtEveryRate() {
    for (int rate : new int[] {1000, 4000, 8000, 16_000, 22_050, 44_100, 48_000, 96_000, 192_000}) {
      double top = Math.min(20_000, 0.4 * rate);
      for (double exact = top; exact >= 20; exact /= 1.26) {
        double hertz = Math.floor(exact);
        double[] readings = sine(hertz, rate, 2 * rate, 0);
        new AWeighting(rate).apply(readings, 0, readings.length);
        BlockMeter meter = new BlockMeter();
        meter.measure(readings, rate, 2 * rate);
        double allowed = rate >= 44_100 && hertz <= 10_000 ? 0.04 : 0.11;
        assertThat(meter.level() + 3.0103)
            .as("%s Hz at %s", hertz, rate)
            .isCloseTo(curve(hertz) - curve(1000), within(allowed));
      }
    }
  }

  @Test
  void theWeightingRunsOnAcrossBlocksAndRecoversFromNaN() {
    double[] whole = sine(100, 8000, 1000, 9.81);
    double[] pieces = whole.clone();
    new AWeighting(8000).apply(whole, 0, 1000);
    AWeighting filter = new AWeighting(8000);
    filter.apply(new double[] {1, Double.NaN, 1}, 0, 3);
    for (int from = 0; from < 1000; from += 125) {
      filter.apply(pieces, from, from + 125);
    }
    assertThat(pieces).containsExactly(whole);
    assertThat(measured(whole).peak()).as("the bias makes no thump").isLessThan(0.2);
  }

  @Test
  void neitherAllocates() {
    double[] readings = sine(440, 48_000, 6000, 0);
    AWeighting filter = new AWeighting(48_000);
    BlockMeter meter = new BlockMeter();
    assertThat(
            Allocations.inSteadyState(
                () -> {
                  filter.apply(readings, 0, readings.length);
                  meter.measure(readings, 0, readings.length);
                  readings[0] = meter.level();
                }))
        .isZero();
  }
}
