package dev.thimble.agent.summary.fit;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import dev.thimble.agent.item.Field;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.item.Subject;
import dev.thimble.agent.statistic.Stats;
import dev.thimble.agent.statistic.census.ValueCounts;
import dev.thimble.agent.statistic.extremes.Extremes;
import dev.thimble.agent.statistic.fractions.Matches;
import dev.thimble.agent.statistic.sums.Sums;
import dev.thimble.agent.store.frame.FrameReader;
import dev.thimble.agent.store.snapshot.Snapshots;
import dev.thimble.agent.store.snapshot.SummaryCodec;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.json.ResultReader;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Sampled;
import dev.thimble.agent.window.spec.LeastSize;
import dev.thimble.core.estimate.Bounded;
import dev.thimble.core.estimate.Quantiles;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.SeededBits;
import dev.thimble.core.stream.SamplerKind;
import dev.thimble.core.testing.ChiSquare;
import dev.thimble.core.testing.Rounds;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FitterTest {
  private static final List<ResultForm> FORMS =
      List.of(Snapshots.FORM, JsonForm.FULL, JsonForm.SUMMARY);
  private static final double[] LEVELS = {0, 0.01, 0.3, 0.5, 0.9, 0.99, 0.999, 1};

  static double[] values(Random random, int count) {
    double scale =
        Math.pow(10, random.nextInt(40) == 0 ? 300 * random.nextDouble(-1, 1) : random.nextInt(6));
    DoubleSupplier draw =
        switch (random.nextInt(6)) {
          case 0 -> () -> scale * random.nextGaussian();
          case 1 -> () -> Math.exp(5 + 2 * random.nextGaussian());
          case 2 -> () -> Math.rint(random.nextGaussian() * 50) / 10;
          case 3 -> () -> 101_325 + 40 * random.nextGaussian();
          case 4 ->
              () -> random.nextInt(3) == 0 ? 0 : Math.rint(Math.exp(4 + random.nextGaussian()));
          default -> () -> scale;
        };
    double[] values = new double[count];
    Arrays.setAll(values, unused -> draw.getAsDouble() + 0.0);
    return values;
  }

  static String log(double[] values) {
    StringBuilder log = new StringBuilder("time,level,load\n");
    for (int row = 0; row < values.length; row++) {
      log.append(Inputs.EPOCH_SECOND + row)
          .append(',')
          .append(values[row])
          .append(',')
          .append(1 + row % 3)
          .append('\n');
    }
    return log.toString();
  }

  /** As a live stream would label it, with times of nanoseconds. */
  static Summary live(Summary window, int number) {
    long start = 1_798_000_000_123_456_789L + number * 600_000_000_000L;
    return window.withLabel(
        window
            .label()
            .withNames("pi-17", "soil")
            .withId("fedcba9876543210-" + number)
            .withSpan(start, start + 600_000_000_001L, true));
  }

  static Summary readBack(ResultForm form, byte[] sent) throws IOException {
    if (!form.isText()) {
      return new FrameReader(Snapshots.FORMAT, new ByteArrayInputStream(sent), "sent")
          .next(SummaryCodec::read);
    }
    try (JsonParser json = new JsonFactory().createParser(sent)) {
      json.nextToken();
      return ResultReader.read(json).summary();
    }
  }

  @Test
  void noResultIsOverItsBytesAndAllThatItSaysIsTrue() throws IOException {
    Random random = new Random(1);
    for (int round = 0; round < Rounds.of(2400); round++) {
      SamplerKind kind =
          random.nextBoolean()
              ? SamplerKind.FRUGAL
              : SamplerKind.values()[random.nextInt(SamplerKind.values().length)];
      double[] values = values(random, 1 + random.nextInt(random.nextBoolean() ? 20 : 2000));
      if (!kind.hasSlots()) {
        Arrays.setAll(values, unused -> random.nextInt(500));
      }
      Sampled sampled =
          Sampled.by(
              Inputs.flagsFor(kind.label()),
              "--size",
              "" + (1 + random.nextInt(100)),
              "--extremes",
              "" + random.nextInt(5),
              "--fraction",
              "value>100",
              round % 3 == 0 && kind.hasSlots() ? "--attach=sample" : "--bins=200");
      Summary whole = live(sampled.of(log(values), round), round);
      ResultForm form = FORMS.get(random.nextInt(FORMS.size()));
      int bytes =
          LeastSize.of(form, sampled.spec(), null, "pi-17", "soil")
              + (int) Math.pow(4000, random.nextDouble())
              - 1;
      Report fitted =
          new Fitter(form, bytes).fit(sampled.spec().report(whole), new SeededBits(round));
      byte[] sent = form.encode(fitted);
      assertThat(sent.length).as("round %d", round).isLessThanOrEqualTo(bytes);
      Summary read = readBack(form, sent);
      assertThat(read.tally().seen()).isEqualTo(values.length);
      assertThat(read.totals().min()).isEqualTo(whole.totals().min());
      assertThat(read.totals().max()).isEqualTo(whole.totals().max());
      assertThat(read.stats().get(Sums.class).metrics())
          .isEqualTo(whole.stats().get(Sums.class).metrics());
      if (form != JsonForm.SUMMARY) {
        assertThat(Matches.in(read.stats()))
            .as("round %d", round)
            .isEqualTo(Matches.in(whole.stats()));
      }
      assertCertain(read, values);
    }
  }

  static void assertCertain(Summary result, double[] values) {
    double[] sorted = Arrays.stream(values).sorted().toArray();
    ValueCounts census = result.stats().get(ValueCounts.class);
    for (double q : census == null ? new double[0] : LEVELS) {
      Bounded bounds = census.quantile(q, new double[0]);
      assertThat(sorted[Quantiles.index(q, sorted.length)])
          .as("at %s", q)
          .isBetween(bounds.low(), bounds.high());
      assertThat(bounds.estimate()).isBetween(bounds.low(), bounds.high());
    }
  }

  @Test
  void packetsFitToo() throws IOException {
    Sampled sampled =
        Sampled.by(List.of("--size", "64", "--extremes", "2", "--fraction", "proto=udp"));
    Report whole = sampled.spec().report(live(sampled.of(Inputs.capture(3000), 1), 1));
    for (ResultForm form : FORMS) {
      for (int bytes = LeastSize.of(form, sampled.spec(), null, "pi-17", "soil");
          bytes < 30_000;
          bytes += 1 + bytes / 8) {
        byte[] sent = form.encode(new Fitter(form, bytes).fit(whole, new SeededBits(bytes)));
        assertThat(sent.length).isLessThanOrEqualTo(bytes);
        assertThat(readBack(form, sent).design().subject()).isEqualTo(Subject.PACKETS);
      }
    }
  }

  @Test
  void theLeastFormTakesAtMost128Bytes() {
    Sampled sampled = Sampled.by(List.of("--column", "level"));
    assertThat(LeastSize.of(Snapshots.FORM, sampled.spec(), null, "raspberrypi", "vibration"))
        .isLessThanOrEqualTo(128);
    double[] values = new Random(1).doubles(100_000).toArray();
    Summary window = live(sampled.of(log(values), 1), 52_560);
    assertThat(Fitter.least(Snapshots.FORM, sampled.spec().report(window)))
        .isLessThanOrEqualTo(128);
  }

  @Test
  void aLongKeyIsCutTheSameWayEachTime() {
    Sampled sampled = Sampled.by(List.of("--column", "level"));
    Random random = new Random(1);
    for (ResultForm form : FORMS) {
      int bytes = LeastSize.of(form, sampled.spec(), null, "pi-17", "soil") + 40;
      Set<String> keys = new HashSet<>();
      for (int round = 0; round < 20; round++) {
        Summary window = live(sampled.of(log(values(random, 1 + 50 * round)), round), round);
        window =
            window.withLabel(
                window.label().with(Label.Tag.KEY, "\"\uD83C\uDF31é".repeat(30) + round % 2));
        Report fitted =
            new Fitter(form, bytes).fit(sampled.spec().report(window), new SeededBits(1));
        assertThat(form.encode(fitted).length).isLessThanOrEqualTo(bytes);
        keys.add(fitted.summary().label().key());
      }
      assertThat(keys).hasSize(2).allMatch(key -> key.matches("(?s)\".*~[0-9a-f]{8}"));
    }
  }

  @Test
  void theSampleIsFairThoughHalfTheItemsCostTenTimesAsMuch() {
    assertThat(
            fairness(
                (whole, bits) ->
                    new Fitter(Snapshots.FORM, 2000).fit(whole, bits).summary().items()))
        .isGreaterThan(ChiSquare.FALSE_ALARM);
  }

  @Test
  void droppingItemsUntilTheRestFitIsNot() {
    BiFunction<Report, BitSource, Items> greedy =
        (whole, bits) -> {
          Summary cut = LeastForm.fitted(whole.summary()).withStats(Stats.NONE);
          while (Snapshots.bytesOf(cut).length > 500) {
            cut = FairCut.of(cut, cut.items().size() - 1, bits);
          }
          return cut.items();
        };
    assertThat(fairness(greedy)).isLessThan(ChiSquare.FALSE_ALARM);
  }

  // The p-value of how often each event is kept. An even one has a row of 20 bytes, an odd one of
  // 200.
  private static double fairness(BiFunction<Report, BitSource, Items> fitting) {
    StringBuilder log = new StringBuilder("level,note\n");
    for (int row = 10; row < 34; row++) {
      log.append(row).append(',').append("x".repeat(row % 2 == 0 ? 17 : 197)).append('\n');
    }
    Sampled sampled = Sampled.by(List.of("--size", "12", "--attach", "sample"));
    long[] kept = new long[24];
    for (int seed = 0; seed < 1500; seed++) {
      Items items =
          fitting.apply(
              sampled.spec().report(sampled.of(log.toString(), seed)), new SeededBits(seed, 1));
      assertThat(items.attached()).isEqualTo(items.size()).isBetween(1, 11);
      for (int item = 0; item < items.size(); item++) {
        kept[(int) items.get(Field.INDEX, item)]++;
      }
    }
    return ChiSquare.pValueUniform(kept);
  }

  @Test
  void aRecordIsLeftOutOnlyIfItCannotFit() {
    Sampled sampled = Sampled.by(List.of("--column", "level", "--attach", "highest"));
    String log = log(values(new Random(3), 2000)) + "1700009999,1e305," + "1".repeat(900) + "\n";
    Report whole = sampled.spec().report(sampled.of(log, 1));
    for (int bytes : new int[] {900, 1600}) {
      Summary fitted = new Fitter(Snapshots.FORM, bytes).fit(whole, new SeededBits(1)).summary();
      assertThat(fitted.stats().get(Extremes.class).highest().attached()).isEqualTo(bytes / 1000);
      assertThat(fitted.census()).isNotNull();
    }
  }

  @Test
  void theSizeDoesNotDependOnTheSeed() {
    Sampled sampled = Sampled.by(List.of("--column", "level", "--size", "30"));
    Random random = new Random(1);
    double[] values = new double[300];
    Arrays.setAll(values, row -> row % 9 == 0 ? random.nextDouble() : 1);
    List<Report> draws =
        IntStream.range(0, 8)
            .mapToObj(seed -> sampled.spec().report(live(sampled.of(log(values), seed), 1)))
            .toList();
    for (ResultForm form : List.of(Snapshots.FORM, JsonForm.FULL)) {
      for (int bytes = LeastSize.of(form, sampled.spec(), null, "pi-17", "soil");
          bytes < 6000;
          bytes += 1 + bytes / Rounds.of(160)) {
        Fitter fitter = new Fitter(form, bytes);
        assertThat(
                draws.stream()
                    .map(whole -> fitter.fit(whole, new SeededBits(1)).summary().items().size())
                    .distinct())
            .as("at %d bytes", bytes)
            .hasSize(1);
      }
    }
  }
}
