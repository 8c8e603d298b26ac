package dev.thimble.sim.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.core.subset.PickMethod;
import dev.thimble.core.testing.ChiSquare;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class PickCommandTest {
  @TempDir Path folder;

  @ParameterizedTest
  @EnumSource(names = "OFFLINE", mode = EnumSource.Mode.EXCLUDE)
  void repeatsAreUniformOverWholeSubsets(PickMethod method) {
    Map<List<Long>, Long> tally =
        pick("--from 6 --size 2 --repeat 3000 --json --method " + method.label()).results().stream()
            .collect(Collectors.groupingBy(PickCommandTest::positions, Collectors.counting()));
    assertThat(tally).hasSize(15);
    assertThat(ChiSquare.pValueUniform(tally, 15)).isGreaterThan(ChiSquare.FALSE_ALARM);
  }

  @ParameterizedTest
  @ValueSource(strings = {"swap", "dictionary", "sort", "skip"})
  void reachesTheGreatestCount(String method) {
    Json result = pick("--from 2^62 --size 1000 --json --method " + method).result();
    List<Long> sample = positions(result);
    assertThat(sample).hasSize(1000).isSorted().doesNotHaveDuplicates();
    assertThat(sample.get(999)).isBetween(1L << 61, (1L << 62) - 1);
    // The floor is log2 C(n, m), about 53,470.
    assertThat(result.whole("random_bits")).isBetween(53_470L, 2 * 53_470L);
  }

  @Test
  void offlineSpendsTheSameBitsWhetherOrNotItAnswers() {
    List<Json> results =
        pick("--from 5 --method offline --epsilon 1/2 --repeat 400 --json").results();
    assertThat(results).allMatch(result -> result.whole("random_bits") == 4);
    // One of the 16 strings has no position.
    assertThat(results.stream().filter(result -> positions(result).isEmpty()).count())
        .isBetween(1L, 60L);
  }

  @Test
  void textAndJsonShowTheSamePick() {
    List<Long> sample = positions(pick("--from 1e9 --size 4 --json").result());
    assertThat(pick("--from 1e9 --size 4").out().strip().split(" "))
        .extracting(Long::valueOf)
        .isEqualTo(sample);
  }

  @ParameterizedTest
  @CsvSource({"16,1", "16,20", "16,3000", "24,500", "5000,7"})
  void readsTheRecordsAndOnlyTheBlocksTheyTouch(int recordBytes, int size) throws IOException {
    byte[] bytes = new byte[3000 * recordBytes];
    new Random(1).nextBytes(bytes);
    Path file = Files.write(folder.resolve("records"), bytes);
    String flags = "--json --record-bytes " + recordBytes + " --size " + size;
    Json result = pick(flags, file).result();

    List<String> records = new ArrayList<>();
    BitSet touched = new BitSet();
    for (long position : positions(result)) {
      int start = (int) position * recordBytes;
      records.add(HexFormat.of().formatHex(bytes, start, start + recordBytes));
      touched.set(start / 4096, (start + recordBytes - 1) / 4096 + 1);
    }
    assertThat(records).hasSize(size).isEqualTo(result.get("records").value());
    assertThat(result.whole("blocks_read")).isEqualTo(touched.cardinality());
    assertThat(result.whole("blocks")).isEqualTo((bytes.length + 4095) / 4096);

    Path copy = folder.resolve("copy");
    assertThat(pick(flags, file, "--out", copy).result().has("records")).isFalse();
    assertThat(HexFormat.of().formatHex(Files.readAllBytes(copy)))
        .isEqualTo(String.join("", records));
  }

  @Test
  void findsRecordsPastFourGigabytes() throws IOException {
    Path file = folder.resolve("sparse");
    try (RandomAccessFile sparse = new RandomAccessFile(file.toFile(), "rw")) {
      sparse.setLength(1L << 36);
      for (long position : positions(pick("--from 2^33 --size 9 --json").result())) {
        sparse.seek(position * Long.BYTES);
        sparse.writeLong(position);
      }
    }
    Json result = pick("--record-bytes 8 --size 9 --json", file).result();
    assertThat(result.get("records").value())
        .isEqualTo(positions(result).stream().map(HexFormat.of()::toHexDigits).toList());
    assertThat(result.whole("blocks_read")).isEqualTo(9);
  }

  @ParameterizedTest
  @CsvSource({
    "--size 2,give either --from",
    "--from 5 --size 6,cannot pick 6 of 5",
    "--from 5 --size 0,--size: must be from 1",
    "--from 5 --repeat 0,--repeat: must be from 1",
    "--from 4611686018427387905,1 to 2^62",
    "--from 2^64,not a whole number below 2^63",
    "--from 2^62 --method sequential,use skip",
    "--from 5 --size 2 --method offline,one position",
    "--from 5 --method offline --epsilon 1/0,not a number"
  })
  void refusesBadFlags(String flags, String reason) {
    pick(flags).assertRefused(2, reason);
  }

  @Test
  void refusesFilesThatAreNotRecordsAndKeepsItsInput() throws IOException {
    Path file = Files.write(folder.resolve("ten"), new byte[10]);
    pick("--record-bytes 4", file).assertRefused(1, "ten", "2 are left over");
    pick("--size 1", file).assertRefused(2, "--record-bytes");
    pick("--record-bytes 5 --from 3", file).assertRefused(2, "it has 2 records");
    pick("--record-bytes 5", Files.createFile(folder.resolve("none"))).assertRefused(1, "empty");
    pick("--record-bytes 5", folder).assertRefused(1, "regular file");
    pick("--record-bytes 5", folder.resolve("absent")).assertRefused(1, "no such file");
    pick("--record-bytes 5", file, "--out", file).assertRefused(2, "will not write over");
    assertThat(file).hasSize(10);
  }

  private static Outcome pick(String flags, Object... more) {
    return Outcome.of(new SimMain(), "pick", "--seed", 1, List.of(flags.split(" ")), List.of(more));
  }

  private static List<Long> positions(Json result) {
    return result.sample().stream().map(item -> ((Number) item.value()).longValue()).toList();
  }
}
