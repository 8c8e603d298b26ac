package dev.thimble.sim.audit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.agent.testing.Sampled;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.core.random.SeededBits;
import dev.thimble.core.stream.SamplerKind;
import dev.thimble.core.table.TableKind;
import dev.thimble.core.table.WeightedTable;
import dev.thimble.sim.cli.SimMain;
import dev.thimble.sim.replay.Plans;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.openjdk.jol.info.GraphLayout;

class AuditCommandTest {
  @TempDir Path folder;

  private static Outcome audit(Object... args) {
    return Outcome.of(new SimMain(), "audit", "--seed", 1, "--json", List.of(args));
  }

  private static void assertHonest(Json line) {
    long bits = line.whole("state_bits");
    assertThat(line.whole("field_bits")).as("%s", line).isEqualTo(bits);
    assertThat(line.whole("bound_bits")).as("%s", line).isBetween(0L, bits);
    assertThat(line.real("heap_bytes")).as("%s", line).isBetween(bits / 8.0, 1.25 * bits / 8 + 512);
    assertThat(line.whole("heap_bytes_32bit")).isBetween(bits / 8, line.whole("heap_bytes"));
    long all = bits + line.whole("census_bits") + line.whole("stats_bits");
    // The cutter and its router add a few counters, and room for one key.
    assertThat(line.whole("total_field_bits")).as("%s", line).isBetween(all, all + 4096);
    assertThat(line.real("total_heap_bytes"))
        .as("%s", line)
        .isBetween(all / 8.0, 1.25 * all / 8 + 3072);
    assertThat(line.real("allocated_bytes_per_event")).as("%s", line).isZero();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 64, 1024})
  void everyStructureCountsAllItsStateAndHoldsLittleMore(int size) {
    List<Json> lines = new ArrayList<>(audit("--size", size).results());
    assertThat(lines).hasSize(SamplerKind.values().length + TableKind.values().length);
    lines.addAll(
        audit("--size", size, "--value-bits", 8, "--time-bits", 20, "--max-events", 3600)
            .results());
    lines.forEach(AuditCommandTest::assertHonest);
  }

  @ParameterizedTest
  @ValueSource(strings = {"'stdin'", "'packets:eth0'", "'alsa:default'"})
  void soDoStreamsThatAttachRecords(String source) {
    String stream = "[[stream]]\nattach = ['sample', 'highest']\nsize = 8\nsource = " + source;
    assertHonest(audit("--config", Inputs.write(folder.resolve("a.toml"), stream)).result());
  }

  @Test
  void frugalHoldsValuesAndPositionsInLessThanDataSketchesNeedsForValues() {
    Json frugal =
        audit("--sampler", "frugal", "--value-bits", 16, "--max-events", 1L << 32).result();
    assertThat(frugal.whole("heap_bytes")).isLessThan(8320);
    // Python: ceil(log2(comb(2**32, 1024))) + 1024 * 16
    assertThat(frugal.whole("bound_bits")).isEqualTo(40_383);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 64})
  void soDoStreamsOfWholeWeightedPackets(int size) {
    Path config =
        Inputs.write(
            folder.resolve("a.toml"),
            "[[stream]]\nsource = \"packets:eth0\"\nweight = \"length\"\nsampler = \"chop\"\n"
                + "[[output]]\ntype = \"file\"\npcap = \"a.pcap\"\n");
    List<Json> lines =
        audit("--config", config, "--size", size, "--sampler", "all", "--max-events", "1e6")
            .results();
    lines.forEach(AuditCommandTest::assertHonest);
    assertThat(lines.get(0).whole("heap_bytes")).isGreaterThan(size * 128L);
  }

  @Test
  void theBudgetIsForTheStreamsTogether() {
    String stream = "[[stream]]\nsource = \"thermal:%s\"\nsize = 64\n";
    Path config =
        Inputs.write(folder.resolve("a.toml"), stream.formatted("a") + stream.formatted("b"));
    List<Json> lines = audit("--config", config).results();
    assertThat(lines.stream().map(line -> line.text("name")))
        .containsExactly("thermal:a", "thermal:b");
    long total = 2 * lines.get(0).whole("heap_bytes");
    assertThat(audit("--config", config, "--budget", total).status()).isZero();
    Outcome over = audit("--config", config, "--budget", total - 1);
    over.assertRefused(1, "a.toml", "over the budget");
    assertThat(over.out()).hasLineCount(2);
  }

  @Test
  void theCensusCountsTowardsTheTotalBudgetOnly() {
    List<Object> frugal = List.of("--sampler", "frugal", "--size", 64);
    Json usual = audit(frugal.toArray()).result();
    Json none = audit("--sampler", "frugal", "--size", 64, "--bins", 0).result();
    Json sampled =
        Outcome.ofAgent("sample", Inputs.write(folder.resolve("n"), "1\n"), frugal, "--json")
            .result();
    for (String key : List.of("state_bits", "census_bits", "stats_bits")) {
      assertThat(usual.whole(key)).as(key).isPositive().isEqualTo(sampled.whole(key));
    }
    assertThat(none.whole("census_bits")).isZero();
    assertThat(none.whole("heap_bytes")).isEqualTo(usual.whole("heap_bytes"));
    assertThat(usual.whole("total_field_bits") - none.whole("total_field_bits"))
        .isEqualTo(usual.whole("census_bits"));
    long total = usual.whole("total_heap_bytes");
    Function<List<Object>, Outcome> with = more -> Outcome.of(new SimMain(), "audit", frugal, more);
    assertThat(
            with.apply(List.of("--budget", usual.whole("heap_bytes"), "--total-budget", total))
                .status())
        .isZero();
    with.apply(List.of("--total-budget", total - 1))
        .assertRefused(1, "frugal:", "over the total budget");
    with.apply(List.of("--total-budget", "much")).assertRefused(2, "--total-budget");
  }

  @Test
  void aStreamWeighsWhatItsColumnsAndAllItsKeysReallyTake() {
    Path config =
        Inputs.write(
            folder.resolve("a.toml"),
            "[[stream]]\nsource = \"stdin\"\ncolumn = [\"a\", \"b\"]\nper = \"id\"\nmax_keys = 20\nsize = 16\nrate = true\n");
    Json line = audit("--config", config).result();
    assertThat(line.whole("series")).isEqualTo(2 * 21);
    assertThat(line.real("allocated_bytes_per_event")).isZero();

    SampleSpec spec = Plans.streams(config, List.of()).get(0).spec();
    BusyStream full =
        new BusyStream(
            spec,
            new EventShape(EventKind.READINGS, true, List.of("a", "b"), null),
            0,
            new SeededBits(1));
    for (int key = 0; key < 30; key++) {
      full.feed("key " + key, 100);
    }
    assertThat(line.whole("heap_bytes")).isEqualTo(full.weighSamples().heapBytes());
    assertThat(line.whole("total_heap_bytes"))
        .isCloseTo(full.weighAll().heapBytes(), withinPercentage(1));
    assertThat(audit("--config", config, "--max-keys", "1e6").result().whole("state_bits"))
        .isEqualTo(line.whole("state_bits") / 21 * 1_000_001);
  }

  @Test
  void talkersHoldWhatTheyDeclareAndAllocateNothing() {

    List<Json> rows =
        audit("--sampler", "frugal", "--top", "src", "--count-distinct", "src").results();
    assertThat(rows)
        .extracting(row -> row.text("name"))
        .containsExactly("frugal", "top src", "distinct src");
    for (Json row : rows) {
      assertThat(row.whole("state_bits"))
          .isEqualTo(row.whole("field_bits"))
          .isGreaterThan(row.whole("bound_bits"));
      assertThat(row.real("allocated_bytes_per_event")).isZero();
    }
    assertThat(rows.get(2).whole("heap_bytes")).isLessThan(4000);
    Path key = Inputs.write(folder.resolve("key"), "0".repeat(64));
    Json hidden =
        audit("--sampler", "frugal", "--top", "src", "--count-distinct", "src", "--anonymize", key)
            .results()
            .get(0);
    assertThat(hidden.real("allocated_bytes_per_event")).isZero();
  }

  @ParameterizedTest
  @ValueSource(strings = {"audit", "replay"})
  void theHelpNamesEverySampler(String command) {
    String help = Outcome.of(new SimMain(), command, "--help").out().replaceAll("\\s+", "");
    assertThat(help)
        .contains(
            Stream.of(SamplerKind.values())
                .map(SamplerKind::label)
                .collect(Collectors.joining(",")));
  }

  @Test
  void withoutAConfigurationItIsForEachStructure() {
    Outcome over = audit("--sampler", "frugal,heap", "--size", 256, "--budget", "6KiB");
    over.assertRefused(1, "heap:");
    assertThat(over.err()).doesNotContain("frugal");
    audit("--budget", "much").assertRefused(2, "--budget");
    audit("--size", 0).assertRefused(2, "--size");
    audit("--table", "alias", "--value-bits", 99).assertRefused(2, "--value-bits");
  }

  @Test
  void theWalkAgreesWithJolsOwnAndWithTheLayoutOf32Bits() {
    WeightedTable table = TableKind.SUCCINCT.build(LongStream.range(1, 500).toArray());
    assertThat(ObjectGraph.of(table).heapBytes())
        .isEqualTo(GraphLayout.parseInstance(table).totalSize());
    // Headers of 12 bytes, references of 4, and sizes rounded up to 8.
    assertThat(ObjectGraph.of(new Object[] {new int[1], new byte[5], null}).heapBytes32())
        .isEqualTo(24 + 16 + 24);
  }

  @Test
  void keptPacketsWeighWhatTheyDoInAWindowThatRuns(@TempDir Path where) {
    String toml = "[[stream]]\nsource = 'packets:lo'\n[[output]]\ntype = 'file'\npcap = 'a.pcap'";
    Json audited =
        Outcome.of(
                new SimMain(),
                "audit",
                "--json",
                "--config",
                Inputs.write(where.resolve("a.toml"), toml))
            .result();
    ByteBuffer capture = ByteBuffer.allocate(24 + 20_000 * (16 + 128));
    capture.putInt(0xA1B2C3D4).putInt(0x20004).putLong(0).putInt(128).putInt(1);
    while (capture.hasRemaining()) {
      capture.putLong(0).putInt(128).putInt(1500).put(new byte[128]);
    }
    long running = Sampled.by(List.of()).of(capture.array(), 1).tally().stateBits();
    assertThat(audited.whole("state_bits")).isBetween(running * 98 / 100, running * 102 / 100);
  }
}
