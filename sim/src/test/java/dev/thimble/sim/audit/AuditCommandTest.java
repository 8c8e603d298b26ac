package dev.thimble.sim.audit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.core.stream.SamplerKind;
import dev.thimble.core.table.TableKind;
import dev.thimble.core.table.WeightedTable;
import dev.thimble.sim.cli.SimMain;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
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
    assertThat(lines.get(0).whole("heap_bytes")).isGreaterThan(size * 1514L);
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
}
