package dev.thimble.sim.spark.cli;

import static dev.thimble.agent.testing.Inputs.write;
import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.sim.cli.SimMain;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("system")
class ClusterIT {
  @TempDir Path folder;

  @Test
  void aSeedGivesOneResultOnOneExecutorAndOnTwoThatFail() throws Exception {
    Path logs = Archives.logs(folder.resolve("logs"));
    Cluster one = new Cluster(folder.resolve("one"), 1);
    Outcome calm = one.submit("sample", logs);
    Json result = calm.result();
    assertThat(result.whole("seen")).isEqualTo(Archives.ROWS);
    assertThat(result.column("index")).hasSize(1024).isEqualTo(result.column("value"));
    assertThat(one.workers()).hasSize(1);

    Cluster two = new Cluster(folder.resolve("two"), 2);
    Path halt = two.haltAnExecutor();
    Path trap = write(FlakyFileSystem.trapFor(logs.resolve("15.csv").toFile()).toPath(), "");
    Outcome troubled = two.submit("sample", "flaky:" + logs);
    assertThat(troubled.out()).as(troubled.err()).isEqualTo(calm.out());
    assertThat(troubled.status()).isZero();
    assertThat(troubled.err()).contains("15.csv: cannot read", "Lost executor");
    assertThat(List.of(halt, trap)).noneMatch(Files::exists);
    assertThat(two.workers()).hasSizeGreaterThanOrEqualTo(2);
  }

  @Test
  void twoExecutorsCountAWindowOnceAndSaveWhatTheyPrint() throws Exception {
    Path logs = Archives.logs(folder.resolve("logs"));
    Path fleet = Archives.snapshots(logs, folder.resolve("fleet"), "--window=1m", "--size=16");
    Files.copy(fleet.resolve("02.csv.snap"), fleet.resolve("again.snap"));
    Path saved = folder.resolve("days.snap");
    Cluster two = new Cluster(folder.resolve("two"), 2);
    Outcome job = two.submit("merge", fleet, saved);
    assertThat(job.results().stream().mapToLong(day -> day.whole("seen")).sum())
        .isEqualTo(Archives.ROWS);
    assertThat(job.err()).contains("1 window was given twice", "again.snap");
    assertThat(two.workers()).hasSize(2);
    assertThat(Outcome.of(new SimMain(), "merge", saved, "--by=stream,1d", "--json").out())
        .isEqualTo(job.out());
  }

  @Test
  void badInputEndsTheJobWithOneLineAndNoStackTrace() throws Exception {
    Path logs = Archives.logs(folder.resolve("logs"));
    write(logs.resolve("07.csv"), "time,other\n1700000000,2\n");
    Outcome job = new Cluster(folder.resolve("one"), 1).submit("sample", logs);
    job.assertRefused(1, "07.csv: no column \"level\"");
    assertThat(job.out()).isEmpty();
  }

  @Test
  void theJarHoldsNothingThatSparkHasAndCarriesItsLicences() throws IOException {
    try (ZipFile jar = new ZipFile("target/thimble-spark.jar")) {
      List<String> names = jar.stream().map(ZipEntry::getName).toList();
      assertThat(names)
          .contains("META-INF/THIRD-PARTY", "META-INF/LICENSE", "META-INF/NOTICE")
          .filteredOn(name -> name.endsWith(".class"))
          .allMatch(name -> name.startsWith("dev/thimble/"));
    }
    assertThat(Path.of("../target/lib").toFile().list())
        .noneMatch(name -> name.matches(".*(spark|hadoop|scala).*"));
  }
}
