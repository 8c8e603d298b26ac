package dev.thimble.sim.spark.cli;

import static dev.thimble.agent.testing.Inputs.numbers;
import static dev.thimble.agent.testing.Inputs.write;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.sim.cli.SimMain;
import dev.thimble.sim.spark.files.InputFile;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SampleJobTest {
  @TempDir Path folder;

  private static Outcome sample(Object... args) {
    return LocalSpark.run("sample", args);
  }

  private static byte[] gzip(byte[] plain) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(plain);
    }
    return packed.toByteArray();
  }

  @Test
  void oneFileGivesWhatTheAgentGives() {
    Path log = write(folder.resolve("log.csv"), Inputs.log(500));
    List<String> flags =
        List.of(
            "--seed 3 --size 9 --column level --missing -1 --missing 7 --fraction value>99"
                .split(" "));
    Outcome job = sample(log, flags);
    assertThat(job.result().whole("skipped")).isEqualTo(1);
    assertThat(job.out()).isEqualTo(Outcome.ofAgent("sample", log, "--json", flags).out());
    assertThat(job.err()).contains("skipped 1 record", "log.csv:9");
  }

  @ParameterizedTest
  @ValueSource(strings = {"frugal", "chop-exact", "weighted"})
  void indexesCountThroughTheFilesInOrder(String sampler) throws IOException {
    Json result =
        sample(Archives.logs(folder), "--size", 50, "--seed", 1, Inputs.flagsFor(sampler)).result();
    assertThat(result.whole("seen")).isEqualTo(Archives.ROWS);
    assertThat(result.whole("max")).isEqualTo(Archives.ROWS - 1);
    assertThat(result.column("index")).hasSize(50).isEqualTo(result.column("value"));
  }

  @Test
  void everyPairIsEquallyLikelyOverFilesOfVeryDifferentSizes() throws IOException {
    Archives.assertUniformPairs(
        sample(Archives.trials(folder), "--window", "1s", "--size", 2, "--seed", 1).results());
  }

  @Test
  void eachColumnAndKeyHasItsOwnResultOverAllFiles() {
    write(folder.resolve("a.csv"), "room,t,h\nattic,10,50\nhall,20,60\n");
    write(folder.resolve("b.csv"), "room,h,t\nhall,70,30\n");
    List<Json> results =
        sample(folder, "--column=t", "--column=h", "--per=room", "--scale=2", "--unit=u").results();
    assertThat(results)
        .extracting(
            r -> r.text("key") + r.text("column") + r.get("stats").whole("sum") + r.text("unit"))
        .containsExactly("attich100u", "attict20u", "hallh260u", "hallt100u");
  }

  @Test
  void distinctNeedsNoHashSeedAndCountsDeletionsInOtherFiles() {
    write(folder.resolve("a.csv"), "id,change\n5,1\n6,1\n7,1\n");
    write(folder.resolve("b.csv"), "id,change\n6,-1\n7,1\n");
    Json result =
        sample(folder, "--sampler=distinct", "--column=id", "--change=change", "--seed=1").result();
    assertThat(result.column("value")).containsExactlyInAnyOrder(5L, 7L);
    assertThat(result.whole("random_bits")).isEqualTo(64);
  }

  @Test
  void findsEachFileOnceWhateverItIsCalled() throws IOException {
    Path day = Files.createDirectories(folder.resolve("day [1]"));
    Path first = write(day.resolve("10:00 100%.pcap"), Inputs.capture(30));
    write(folder.resolve("later.pcap.gz"), gzip(Inputs.capture(12)));
    write(folder.resolve("_SUCCESS"), "no trace");
    write(folder.resolve(".hidden"), "no trace");
    Files.createSymbolicLink(folder.resolve("latest"), first);
    Files.createSymbolicLink(day.resolve("up"), folder);
    Outcome job = sample(folder, folder + "/*.gz", first, "--fraction", "proto=udp");
    assertThat(job.result().whole("seen")).isEqualTo(42);
    assertThat(job.err().lines()).hasSize(4).allMatch(line -> line.contains("counted once"));
  }

  @Test
  void whatReadersWarnOfReachesTheDriverWithinABound() throws IOException {
    byte[] packed = gzip(numbers(1, 5000).getBytes(UTF_8));
    for (int file = 10; file < 35; file++) {
      write(folder.resolve(file + ".gz"), Arrays.copyOf(packed, packed.length / 2));
    }
    Outcome job = sample(folder);
    assertThat(job.result().whole("seen")).isPositive();
    assertThat(job.err().lines()).hasSize(21);
    assertThat(job.err())
        .startsWith("warning: " + folder + "/10.gz: the gzip data is cut off")
        .endsWith(" more about these files\n");
  }

  @Test
  void aChoiceOfColumnIsToldOnceAndAMixOfColumnsIsRefused() {
    write(folder.resolve("a.csv"), "level,load\n5,7\n");
    write(folder.resolve("b.csv"), "level,load\n6,9\n");
    write(folder.resolve("c.csv"), "load,level\n7,5\n");
    assertThat(sample(folder).err().lines())
        .satisfiesExactly(
            line -> assertThat(line).contains("a.csv: reading column level", "1 more like it"),
            line -> assertThat(line).contains("c.csv: reading column load"),
            line -> assertThat(line).contains("it measures \"load\", and they measure \"level\""));
    assertThat(sample(folder, "--column", 1).status()).isZero();
  }

  @Test
  void aGrowingFileIsReadOnlyAsFarAsItWasListed() throws IOException {
    Path log = write(folder.resolve("log"), "1\n2\n3\n");
    Configuration hadoop = LocalSpark.hadoop();
    try (InputStream in = new InputFile(0, "log", log.toUri(), 4).open(hadoop)) {
      assertThat(in).hasContent("1\n2\n");
    }
    try (InputStream in = new InputFile(0, "log", log.toUri(), 7).open(hadoop)) {
      assertThatThrownBy(in::readAllBytes).hasMessageContaining("log: cannot read: it became");
    }
  }

  @Test
  void onlyRunsThatWereGivenOneSeedAreSaidToShareIt() {
    Path traces = write(folder.resolve("trace"), numbers(1, 100));
    for (String name : List.of("a", "b")) {
      Outcome fresh = sample(traces, "--snapshot", folder.resolve("fresh-" + name));
      assertThat(fresh.result().text("entropy")).isEqualTo("os");
      assertThat(fresh.err()).isEmpty();
      sample(traces, "--seed", 4, "--snapshot", folder.resolve("seeded-" + name)).result();
    }
    Outcome fresh = mergeOnOneMachine("fresh-a", "fresh-b");
    assertThat(fresh.result().whole("seen")).isEqualTo(200);
    assertThat(fresh.err()).isEmpty();
    assertThat(mergeOnOneMachine("seeded-a", "seeded-b").err()).contains("with the same seed");
  }

  private Outcome mergeOnOneMachine(String one, String two) {
    return Outcome.of(new SimMain(), "merge", "--json", folder.resolve(one), folder.resolve(two));
  }

  @Test
  void theFirstBadFileIsNamedInOneLineAndNothingIsSaved() throws IOException {
    Path logs = Archives.logs(folder.resolve("logs"));
    write(logs.resolve("09.csv"), "time,other\n1700000000,2\n");
    write(logs.resolve("19.csv"), "time,other\n1700000000,2\n");
    Outcome job = sample(logs, "--column", "level", "--snapshot", folder.resolve("all.snap"));
    job.assertRefused(1, logs + "/09.csv", "no column \"level\"");
    assertThat(job.err().lines()).hasSize(1);
    assertThat(folder.toFile().list()).containsExactly("logs");
  }

  @Test
  void packetsDoNotMergeWithReadings() {
    write(folder.resolve("a.csv"), Inputs.log(5));
    write(folder.resolve("b.pcap"), Inputs.capture(5));
    sample(folder).assertRefused(1, "b.pcap: cannot be merged", "it holds packets");
    sample(folder, "--fraction", "port=53").assertRefused(2, "a.csv: --fraction");
  }

  @Test
  void aFileSystemThatKeepsFailingIsOneLine() {
    Path log = write(folder.resolve("log.csv"), Inputs.log(500));
    write(FlakyFileSystem.trapFor(log.toFile()).toPath(), "");
    // Spark tries a task only once when it has no cluster.
    Outcome job = sample("flaky:" + folder);
    job.assertRefused(1, "flaky:" + log + ": cannot read: the server went away");
    assertThat(job.err().lines()).hasSize(1);
  }

  @Test
  void refusesWhatCannotWorkBeforeReading() {
    sample(folder).assertRefused(1, folder + ": no file is there");
    sample(folder + "/*.csv").assertRefused(1, "*.csv: no file is there");
    sample(folder + "/gone").assertRefused(1, "gone: cannot read: no such file or directory");
    sample("nosuch:/logs").assertRefused(1, "nosuch:/logs: cannot read", "scheme");
    sample("/dev/null").assertRefused(1, "/dev/null: cannot read: a pipe or a device");
    sample("-").assertRefused(2, "executors");
    Path log = write(folder.resolve("log.csv"), Inputs.log(5));
    sample(log, "--sampler", "sliding", "--last", 5).assertRefused(2, "--sampler: sliding");
    sample(log, "--window", 100).assertRefused(2, "--window", "give a span");
    sample(log, "--size", 0).assertRefused(2, "--size");
    sample(folder, "--snapshot", log).assertRefused(2, "will not write over an input");
    sample(log, "--snapshot", folder).assertRefused(1, "cannot write: it is a folder");
    sample(log, "--snapshot", log + "/below").assertRefused(1, "below: cannot write");
    assertThat(log).hasContent(Inputs.log(5));
  }
}
