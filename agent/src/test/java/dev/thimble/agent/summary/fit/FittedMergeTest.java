package dev.thimble.agent.summary.fit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.statistic.extremes.Extremes;
import dev.thimble.agent.statistic.sums.Sums;
import dev.thimble.agent.store.snapshot.Snapshots;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.WindowIds;
import dev.thimble.agent.summary.json.ResultJson;
import dev.thimble.agent.summary.merge.Merger;
import dev.thimble.agent.summary.merge.WindowRange;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.testing.Sampled;
import dev.thimble.core.random.SeededBits;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FittedMergeTest {
  private static final Sampled SAMPLED =
      Sampled.by(List.of("--column", "level", "--size", "16", "--extremes", "3"));

  private static Summary fitted(Summary window, int bytes) throws IOException {
    Report fitted =
        new Fitter(Snapshots.FORM, bytes).fit(SAMPLED.spec().report(window), new SeededBits(bytes));
    return FitterTest.readBack(Snapshots.FORM, Snapshots.FORM.encode(fitted));
  }

  private static Report merged(List<Summary> windows) throws IOException {
    Merger merger = new Merger(Merger.ANY_SIZE, new SeededBits(1));
    windows.forEach(window -> merger.add(window, "a window"));
    return SAMPLED
        .spec()
        .report(FitterTest.readBack(Snapshots.FORM, Snapshots.bytesOf(merger.result())));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 700, 1439})
  void oneStarvedWindowDoesNotSpoilADay(int starved) throws IOException {
    Random random = new Random(1);
    double[] all =
        random.doubles(1440 * 60).map(unused -> Math.exp(5 + random.nextGaussian())).toArray();
    List<Summary> day = new ArrayList<>();
    for (int window = 0; window < 1440; window++) {
      day.add(
          FitterTest.live(
              SAMPLED.of(
                  FitterTest.log(Arrays.copyOfRange(all, 60 * window, 60 * window + 60)), window),
              window));
    }
    Report whole = merged(day);
    day.set(starved, fitted(day.get(starved), 112));
    assertThat(day.get(starved).stats().parts()).hasOnlyElementsOfType(Sums.class);
    Report spoiled = merged(day);

    FitterTest.assertCertain(spoiled.summary(), all);
    double share = 1.0 / 1440;
    for (double q : List.of(0.5, 0.9, 0.99)) {
      assertThat(spoiled.bounds(q).low())
          .isGreaterThanOrEqualTo(whole.bounds(q - share).low() * 0.96);
      assertThat(spoiled.bounds(q).high())
          .isLessThanOrEqualTo(whole.bounds(q + share).high() * 1.04);
      assertThat(spoiled.bounds(q).high() - spoiled.bounds(q).low())
          .isLessThan(2.2 * (whole.bounds(q).high() - whole.bounds(q).low()));
    }
    assertThat(spoiled.summary().items().size()).isEqualTo(16);
    assertThat(spoiled.summary().unsampled()).isEqualTo(60);
    assertThat(spoiled.rankError()).isBetween(whole.rankError(), whole.rankError() + share);
    assertThat(ResultJson.line(spoiled))
        .contains(ResultJson.line(whole).replaceAll("(?s).*(\"lowest\".*)},\"census.*", "$1"));
  }

  @Test
  void windowsOfAnySizesMergeToCertainBoundsAndTrueExtremes() throws IOException {
    Random random = new Random(2);
    for (int round = 0; round < 40; round++) {
      double[] all = FitterTest.values(random, 3000);
      List<Summary> windows = new ArrayList<>();
      for (int from = 0; from < all.length; from += 300) {
        Summary window =
            FitterTest.live(
                SAMPLED.of(FitterTest.log(Arrays.copyOfRange(all, from, from + 300)), from), from);
        windows.add(fitted(window, 112 + (int) Math.pow(5000, random.nextDouble())));
      }
      Summary day = merged(windows).summary();
      FitterTest.assertCertain(day, all);
      FitterTest.assertCertain(fitted(day, 200 + random.nextInt(500)), all);
      FitterTest.assertCertain(
          FitterTest.readBack(JsonForm.FULL, JsonForm.FULL.encode(SAMPLED.spec().report(day))),
          all);
      Extremes extremes = day.stats().get(Extremes.class);
      double[] sorted = Arrays.stream(all).sorted().toArray();
      for (int item = 0; extremes != null && item < extremes.lowest().size(); item++) {
        assertThat(extremes.lowest().value(item)).isEqualTo(sorted[item]);
      }
    }
  }

  @Test
  void windowsThatAreJoinedOnTheBoardNameTheirIdsAsARange() {
    Report joined = null;
    for (int number = 5; number <= 12; number++) {
      Report next =
          SAMPLED
              .spec()
              .report(
                  FitterTest.live(
                      SAMPLED.of(FitterTest.log(new double[] {number}), number), number));
      assertThat(
              joined == null
                  || (WindowRange.canJoin(joined, next) && !WindowRange.canJoin(next, joined)))
          .isTrue();
      joined = joined == null ? next : WindowRange.join(joined, next, new SeededBits(number));
    }
    assertThat(joined.summary().label().id()).isEqualTo("fedcba9876543210-5~12");
    assertThat(joined.sum()).isEqualTo(68);
    assertThat(WindowIds.expand("a-9~11.3")).containsExactly("a-9.3", "a-10.3", "a-11.3");
    assertThat(WindowIds.range("a-1.3", "a-2.4")).isNull();
    assertThat(WindowIds.range("a-1", "b-2")).isNull();
  }
}
