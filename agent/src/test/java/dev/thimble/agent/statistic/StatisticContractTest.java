package dev.thimble.agent.statistic;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import dev.thimble.agent.codec.JsonTree;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.statistic.alarm.AlarmStatistic;
import dev.thimble.agent.statistic.catalog.StatisticCatalog;
import dev.thimble.agent.statistic.census.CensusStatistic;
import dev.thimble.agent.statistic.census.WholeCensus;
import dev.thimble.agent.store.snapshot.SpecCodec;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.json.ResultJson;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Sampled;
import dev.thimble.agent.testing.Wav;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.ByteWriter;
import dev.thimble.core.estimate.Histogram;
import dev.thimble.core.testing.Allocations;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What every statistic of the catalog must do. A new one needs a case whose flags turn it on. */
class StatisticContractTest {
  private static final int EVENTS = 3000;
  private static final List<Case> CASES =
      List.of(
          new Case("--column level --extremes 3 --fraction value>100", readings()),
          new Case("--column level --unit dBm --attach lowest --attach highest", readings()),
          new Case(
              "--block 8 --extremes 2 --attach highest",
              Wav.of(1, 8000, Wav.noise(8 * EVENTS, 0, 0))),
          new Case("--extremes 2 --bins 16 --fraction proto=udp", Inputs.capture(EVENTS)),
          new Case("--column level --top value --counters 3000 --count-distinct value", readings()),
          new Case(
              "--top host:bytes --top flow --top proto --counters 3000 --count-distinct flow --count-distinct proto",
              Inputs.capture(EVENTS)));

  private record Case(String flags, byte[] trace) {
    Sampled sampled() {
      return Sampled.by(List.of(flags.split(" ")), "--size", "4");
    }
  }

  /** One statistic on one case. */
  private record Trial(Statistic statistic, Case input) {
    SampleSpec spec() {
      return input.sampled().spec();
    }

    Accumulator open() {
      try (EventReader reader = input.sampled().open(input.trace())) {
        return statistic.open(spec().seriesPlan(reader.shape()));
      }
    }

    /** Adds the events from one index to another, to a window that began at {@code start}. */
    Accumulator add(Accumulator part, int start, int from, int to) {
      try (EventReader reader = input.sampled().open(input.trace())) {
        for (int index = 0; index < to && reader.next(); index++) {
          if (index >= from) {
            part.add(reader, reader.value(), index - start);
          }
        }
      }
      return part;
    }

    Counted count(int from, int to) {
      return add(open(), from, from, to).close(Timeline.UTC);
    }

    Summary whole() {
      return input.sampled().of(input.trace(), 1);
    }

    /** The whole result as JSON, with these counts in place of its own. */
    String json(Counted part) {
      Summary whole = whole();
      return ResultJson.line(
          spec().report(whole.withStats(whole.stats().without(statistic).with(part))));
    }
  }

  static Stream<Named<Trial>> trials() {
    return StatisticCatalog.ALL.stream()
        .flatMap(statistic -> CASES.stream().map(input -> new Trial(statistic, input)))
        .filter(trial -> trial.open() != null && trial.count(0, EVENTS) != null)
        .map(
            trial ->
                Named.of(
                    trial.statistic().getClass().getSimpleName() + " " + trial.input().flags(),
                    trial));
  }

  @Test
  void everyStatisticHasACaseAndASectionOfItsOwn() {
    assertThat(trials().map(trial -> trial.getPayload().statistic()))
        .containsAll(
            StatisticCatalog.ALL.stream()
                .filter(statistic -> statistic != AlarmStatistic.INSTANCE)
                .toList());
    assertThat(StatisticCatalog.ALL.stream().map(Statistic::section))
        .doesNotHaveDuplicates()
        .allMatch(tag -> tag >= 8 && tag < 64);
  }

  @ParameterizedTest
  @MethodSource("trials")
  void theMergeOfPartsEqualsTheWhole(Trial trial) {
    for (int cut : new int[] {1, 1000, EVENTS - 1}) {
      Seam seam = new Seam(totalsOf(trial, 0, cut), totalsOf(trial, cut, EVENTS), true);
      Counted merged = trial.count(0, cut).merge(trial.count(cut, EVENTS), seam);
      assertThat(rounded(trial.json(merged)))
          .isEqualTo(rounded(trial.json(trial.count(0, EVENTS))));
    }
  }

  @ParameterizedTest
  @MethodSource("trials")
  void aSavedWindowGoesOnAndAResetOneStartsAfresh(Trial trial) {
    Accumulator resumed = trial.open();
    ByteBuffer saved = ByteBuffer.wrap(SpecCodec.save(trial.add(trial.open(), 0, 0, 1234)));
    resumed.restore(saved);
    assertThat(saved.remaining()).isZero();
    String whole = trial.json(trial.count(0, EVENTS));
    assertThat(trial.json(trial.add(resumed, 0, 1234, EVENTS).close(Timeline.UTC)))
        .isEqualTo(whole);
    resumed.reset();
    assertThat(trial.json(trial.add(resumed, 0, 0, EVENTS).close(Timeline.UTC))).isEqualTo(whole);
  }

  @ParameterizedTest
  @MethodSource("trials")
  void itComesBackFromBytesAndFromJson(Trial trial) throws IOException {
    Counted counted = trial.count(0, EVENTS);
    Totals totals = trial.whole().totals();
    String line = trial.json(counted);
    assertThat(line).isNotEqualTo(trial.json(null));
    assertThat(trial.json(throughBytes(counted, totals))).isEqualTo(line);
    try (JsonParser json = new JsonFactory().createParser(line)) {
      json.nextToken();
      assertThat(trial.json(trial.statistic().readJson(JsonTree.read(json), totals)))
          .isEqualTo(line);
    }
  }

  @ParameterizedTest
  @MethodSource("trials")
  void itShrinksInFewStepsAndEachIsValid(Trial trial) {
    Totals totals = trial.whole().tally().totals(true);
    Counted larger = null;
    int steps = 0;
    for (Counted part = trial.count(0, EVENTS); part != null && part != larger; steps++) {
      throughBytes(part, totals);
      assertThat(steps).isLessThan(64);
      larger = part;
      part = part.shrink(trial.spec().questions(), totals);
    }
  }

  @ParameterizedTest
  @MethodSource("trials")
  void aBatchCountsAsItsEventsDo(Trial trial) {
    Accumulator batched = trial.open();
    try (EventReader reader = trial.input().sampled().open(trial.input().trace())) {
      boolean bare = !reader.shape().kind().hasFlow();
      for (int index = 0; reader.next(); index++) {
        double[] values = {0, reader.value()};
        if (bare && batched.countable(values, 1, 1) == 1) {
          batched.addAll(values, 1, 2);
        } else {
          batched.add(reader, reader.value(), index);
        }
      }
    }
    assertThat(trial.json(batched.close(Timeline.UTC)))
        .isEqualTo(trial.json(trial.count(0, EVENTS)));
  }

  @ParameterizedTest
  @MethodSource("trials")
  void countingMakesNoGarbage(Trial trial) {
    Accumulator part = trial.open();
    long bits = part.stateBits();
    try (EventReader reader = trial.input().sampled().open(trial.input().trace())) {
      Runnable work =
          () -> {
            part.reset();
            for (int index = 0; index < 500 && reader.next(); index++) {
              part.add(reader, reader.value(), index);
            }
          };
      assertThat(Allocations.inSteadyState(work)).isZero();
      assertThat(reader.next()).isTrue();
    }
    assertThat(part.stateBits()).isEqualTo(bits);
  }

  private static Counted throughBytes(Counted part, Totals totals) {
    ByteWriter out = new ByteWriter();
    part.write(out, totals);
    ByteReader in = new ByteReader(out.toArray());
    Counted read = part.statistic().read(in, totals);
    assertThat(in.remaining()).isZero();
    read.validate(totals);
    return read;
  }

  private static Totals totalsOf(Trial trial, int from, int to) {
    Histogram values =
        ((WholeCensus) new Trial(CensusStatistic.INSTANCE, trial.input()).count(from, to))
            .histogram();
    return new Totals(to - from, values.least(0), values.greatest(values.bins() - 1), false);
  }

  // Sums that were merged may differ in their last digits.
  private static String rounded(String json) {
    return Pattern.compile("\\d+\\.\\d{10,}")
        .matcher(json)
        .replaceAll(
            found ->
                new BigDecimal(found.group())
                    .round(new MathContext(10))
                    .stripTrailingZeros()
                    .toPlainString());
  }

  private static byte[] readings() {
    Random random = new Random(1);
    StringBuilder log = new StringBuilder("time,level\n");
    for (int row = 0; row < EVENTS; row++) {
      log.append(Inputs.EPOCH_SECOND + row)
          .append(',')
          .append(random.nextInt(4000) / 4.0 - 200)
          .append('\n');
    }
    return log.toString().getBytes(UTF_8);
  }
}
