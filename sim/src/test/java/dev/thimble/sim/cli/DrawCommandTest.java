package dev.thimble.sim.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.core.table.TableKind;
import dev.thimble.core.testing.ChiSquare;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class DrawCommandTest {
  @TempDir Path folder;

  @ParameterizedTest
  @EnumSource
  void everyTableDrawsInProportionAndAgainFromItsFile(TableKind kind) throws IOException {
    Path saved = folder.resolve("saved");
    Json built =
        draw(file("7\n4\n1\n0\n"), "--table", kind.label(), "--error", "1e-6", "--save", saved)
            .result();
    long[] counts = counts(built);
    assertThat(built.whole("items")).isEqualTo(4);
    assertThat(counts[3]).isZero();
    assertThat(LongStream.of(counts).sum()).isEqualTo(100_000);
    assertFollows(Arrays.copyOf(counts, 3), 7, 4, 1);

    Json loaded = draw(saved).result();
    for (String key : List.of("table", "counts", "random_bits", "table_bits", "bound_bits")) {
      assertThat(loaded.get(key)).isEqualTo(built.get(key));
    }
    long bytes = built.whole("table_bits") / 8;
    assertThat(Files.size(saved)).isBetween(bytes - 256, bytes);
  }

  @ParameterizedTest
  @EnumSource
  void wideIntegersAreReadExactlyAndTheirSumDoesNotWrap(TableKind kind) throws IOException {
    long[] weights = LongStream.range(1, 10).map(i -> (1L << 62) - i).toArray();
    Path saved = folder.resolve("saved");
    String text = LongStream.of(weights).mapToObj(w -> w + "\n").collect(Collectors.joining());
    Json result = draw(file(text), "--table", kind.label(), "--save", saved).result();
    assertThat(result.real("scaling_error")).isZero();
    assertThat(ByteBuffer.wrap(Files.readAllBytes(saved))).isEqualTo(kind.build(weights).save());
    assertThat(ChiSquare.pValueUniform(counts(result))).isGreaterThan(ChiSquare.FALSE_ALARM);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"0.1\n0.2\n", "1e-300\n2e-300\n", "8e307\n1.6e308\n", "0.5\n1\n", "1e19\n2e19\n"})
  void realsAreScaledAndTheErrorIsStated(String text) throws IOException {
    Json result = draw(file(text)).result();
    assertFollows(counts(result), 1, 2);
    assertThat(result.real("scaling_error")).isPositive().isLessThan(1e-15);
  }

  @Test
  void theStatedErrorCoversWeightsThatADoubleCannotHold() throws IOException {
    // Both read as the least double, so 0.3 turns into 0.5.
    assertThat(draw(file("3e-324\n7e-324\n")).result().real("scaling_error")).isBetween(0.2, 1.0);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "size,weight\n64,1\n576,2\n",
        "id;Weight\r\n0;0,5\r\n1;1,0\r\n",
        "{\"size\":64,\"weight\":1}\n{\"size\":576,\"weight\":2}\n",
        "{\"packets\":1}\n{\"packets\":2}\n",
        "name,packets\nsmall,1\n\n# none\nlarge,2\n"
      })
  void findsTheWeightsAmongOtherColumns(String text) throws IOException {
    assertFollows(counts(draw(file(text)).result()), 1, 2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"--column", "--weight"})
  void eitherFlagNamesTheColumn(String flag) throws IOException {
    assertFollows(counts(draw(file("weight,packets\n5,1\n5,2\n"), flag, "packets").result()), 1, 2);
  }

  @Test
  void groupsShrinkTheIndex() throws IOException {
    Path weights = file("255\n".repeat(10_000));
    long grouped = draw(weights, "--table", "succinct", "--group", 50).result().whole("table_bits");
    assertThat(grouped).isBetween(80_000L, 81_000L);
    assertThat(draw(weights, "--table", "succinct").result().whole("table_bits"))
        .isGreaterThan(90_000);
  }

  @Test
  void textListsTheItemsDrawnAndTheCosts() throws IOException {
    Outcome outcome = Outcome.of(new SimMain(), "draw", file("0\n0.5\n"), "--count", 9);
    assertThat(outcome.out())
        .startsWith("item\tcount\n1\t9\n\n")
        .contains("alias, exact", "scaling");
  }

  @ParameterizedTest
  @CsvSource({
    "'',there are no weights",
    "weight|,there are no weights",
    "0|0.0|,every weight is zero",
    "1|-2|,:2: the weight -2 is negative",
    "1|-0.5|,:2: the weight -0.5 is negative",
    "NaN|1|,:1: no reading",
    "1|2|NaN|,:3: no reading",
    "1|inf|3|,:2: no reading",
    "1|1e999|3|,:2: no reading",
    "name;weight|a;1|b;|c;3|,:3: no reading"
  })
  void badWeightsAreRefusedAndNothingIsSaved(String rows, String reason) throws IOException {
    Path saved = Files.writeString(folder.resolve("saved"), "old");
    draw(file(rows.replace('|', '\n')), "--save", saved).assertRefused(1, "weights.txt", reason);
    assertThat(saved).hasContent("old");
  }

  @Test
  void badFlagsAreRefused() throws IOException {
    Path weights = file("1\n2\n");
    Path saved = folder.resolve("saved");
    draw(weights, "--group", 4).assertRefused(2, "only succinct");
    draw(weights, "--table", "additive", "--error", 0).assertRefused(2, "the error must be");
    draw(weights, "--save", weights).assertRefused(2, "will not write over");
    draw(weights, "--table", "additive", "--save", saved).result();
    draw(saved, "--table", "alias").assertRefused(2, "saved as additive");
    draw(saved, "--error", "1e-9").assertRefused(2, "saved with error 0.001");
  }

  // Damage to the magic number sends the bytes to the reader of weights instead.
  @ParameterizedTest
  @EnumSource
  void aDamagedTableIsRefusedByName(TableKind kind) throws IOException {
    Path saved = folder.resolve("saved");
    draw(file("7\n4\n1\n0\n"), "--table", kind.label(), "--save", saved).result();
    byte[] whole = Files.readAllBytes(saved);
    for (int place = 0; place < whole.length; place += place < 12 ? 1 : 5) {
      byte[] flipped = whole.clone();
      flipped[place] ^= 0x10;
      for (byte[] bytes : List.of(flipped, Arrays.copyOf(whole, place))) {
        draw(Files.write(saved, bytes)).assertRefused(1, "saved");
      }
    }
  }

  private Path file(String text) throws IOException {
    return Files.writeString(folder.resolve("weights.txt"), text);
  }

  private static Outcome draw(Object... args) {
    return Outcome.of(
        new SimMain(), "draw", "--seed", 1, "--count", "1e5", "--json", List.of(args));
  }

  private static long[] counts(Json result) {
    return ((List<?>) result.get("counts").value())
        .stream().mapToLong(count -> ((Number) count).longValue()).toArray();
  }

  private static void assertFollows(long[] counts, double... weights) {
    assertThat(ChiSquare.pValue(counts, weights)).isGreaterThan(ChiSquare.FALSE_ALARM);
  }
}
