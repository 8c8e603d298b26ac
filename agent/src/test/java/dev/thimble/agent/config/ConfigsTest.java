package dev.thimble.agent.config;

import static dev.thimble.agent.testing.Inputs.write;
import static dev.thimble.agent.testing.Outcome.ofAgent;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.support.UsageException;
import dev.thimble.agent.support.settings.TomlFile;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.agent.window.spec.WindowRule;
import dev.thimble.core.testing.Rounds;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConfigsTest {
  private static final String GOOD =
      """
      device = "Gewächshaus"
      seed = 7
      [[stream]]
      name = "log"
      source = "stdin"
      window = 500
      size = 1e2
      column = 2
      missing = [-200, "n/a"]
      value-bits = 16
      fraction = "value>3"
      [[stream]]
      source = "thermal:cpu-thermal"
      every = "250ms"
      window = "1h30m"
      entropy = "os"
      [[output]]
      type = "stdout"
      streams = ["log"]
      """;

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"UTF-8,false", "UTF-8,true", "UTF-16LE,true", "UTF-16BE,true", "ISO-8859-1,false"})
  void keysMeanWhatTheirFlagsDoHoweverTheFileIsSaved(String encoding, boolean marked) {
    byte[] bytes =
        ((marked ? "\uFEFF" : "") + GOOD.replace("\n", "\r\n")).getBytes(Charset.forName(encoding));
    Config config = Configs.read(write(folder.resolve("a.toml"), bytes), folder);
    StreamConfig log = config.streams().get(0);
    StreamConfig cpu = config.streams().get(1);
    assertThat(config.device()).isEqualTo("Gewächshaus");
    assertThat(List.of(log.spec().options().size(), log.spec().valueBits()))
        .containsExactly(100, 16);
    assertThat(log.settings().all(ReadOptions.MISSING)).containsExactly("-200", "n/a");
    assertThat(log.rule()).isEqualTo(new WindowRule(500, 0));
    assertThat(log.entropy().seed()).isEqualTo(7);
    assertThat(cpu.name()).isEqualTo("thermal:cpu-thermal");
    assertThat(cpu.rule().nanos()).isEqualTo(5_400_000_000_000L);
    assertThat(cpu.entropy().seed()).isNull();
    assertThat(config.outputs().get(0).takes(cpu.name())).isFalse();
  }

  // The first two bytes add up to what those of a UTF-16 mark do.
  @Test
  void onlyTheMarkItselfMeansUtf16() {
    Path file = write(folder.resolve("a.toml"), "#\u06a9\ndevice = \"board\"\n");
    assertThat(Configs.read(file, folder).device()).isEqualTo("board");
  }

  @Test
  void allFaultsComeAtOnceWithLineKeyAndNearestNameBeforeAnythingStarts() {
    String toml =
        """
        devise = "x"
        state = "%s"
        entropy = "hwrgn"
        [[stream]]
        name = "a"
        source = "stdin"
        size = 0
        sampler = "frugl"
        windwo = "10s"
        [[stream]]
        name = "a"
        source = "stdin"
        confidence = "high"
        [[output]]
        type = "fil"
        [[output]]
        type = "file"
        streams = ["b"]
        """
            .formatted(folder.resolve("state"));
    Path file = write(folder.resolve("a.toml"), toml);
    Outcome outcome = ofAgent("run", file);
    outcome.assertRefused(
        2,
        "a.toml:1: no key \"devise\" here; did you mean \"device\"?",
        "a.toml:3: entropy: no entropy \"hwrgn\"; did you mean \"hwrng\"?",
        "a.toml:7: size: must be from 1",
        "a.toml:8: sampler: no sampler \"frugl\"; did you mean \"frugal\"?",
        "a.toml:9: no key \"windwo\" here; did you mean \"window\"?",
        "a.toml:11: name: another stream",
        "a.toml:12: source: only one stream",
        "a.toml:13: confidence: \"high\" is not a number",
        "a.toml:15: type: no type \"fil\"; did you mean \"file\"?",
        "a.toml:16: path: it is missing",
        "a.toml:18: streams: no stream \"b\"");
    assertThat(outcome.err().lines()).hasSize(11);
    assertThat(folder.resolve("state")).doesNotExist();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          device = greenhouse                                           | a.toml:1: column 10
          [stream];source = "stdin"                                     | write [[stream]]
          checkpoint = "1s"                                             | checkpoints need a folder
          [[stream]];source = "kernel:load";fraction = "port=1"         | a.toml:3: fraction
          [[stream]];source = "stdin";every = "1s"                      | a.toml:3: no key "every" here
          [[stream]];source = "stdin";decimal = "x"                     | a.toml:3: decimal: it is "x"
          [[stream]];source = "stdin";time_bits = 8;time-bits = 8       | also given as time_bits
          [[stream]];source = "stdin";record = "w";[[output]];type = "file";path = "./w" | already uses
          """)
  void aFaultIsNamed(String lines, String message) {
    assertThatThrownBy(() -> Configs.of(TomlFile.parse(lines.replace(';', '\n'), "a.toml"), folder))
        .isInstanceOf(UsageException.class)
        .hasMessageContaining(message);
  }

  @Test
  void aChangedFileIsReadOrRefusedWithItsLine() {
    Random random = new Random(1);
    int rounds = Rounds.of(1500);
    int refused = 0;
    for (int round = 0; round < rounds; round++) {
      Path file =
          write(
              folder.resolve("a.toml"),
              Inputs.mutate(GOOD.getBytes(StandardCharsets.UTF_8), random));
      try {
        Configs.read(file, folder);
      } catch (UsageException e) {
        assertThat(e.getMessage()).startsWith(file + ":");
        refused++;
      }
    }
    assertThat(refused).isBetween(rounds * 2 / 3, rounds - 1);
  }

  @Test
  void checkReadsEachSourceAndSaysWhatFails() throws IOException {
    Path zone = Files.createDirectories(folder.resolve("class/thermal/thermal_zone3"));
    write(zone.resolve("type"), "cpu-thermal\n");
    write(zone.resolve("temp"), "48312\n");
    String toml =
        """
        entropy = "os"
        [[stream]]
        source = "thermal:cpu-thermal"
        [[stream]]
        source = "thermal:gpu"
        [[output]]
        type = "file"
        path = "%s"
        """
            .formatted(zone.resolve("temp/windows.jsonl"));
    Outcome outcome =
        ofAgent("check", write(folder.resolve("a.toml"), toml), "--sysfs", folder, "--json");
    outcome.assertRefused(1, "2 failed", "thermal:gpu");
    List<Json> findings = Json.lines(outcome.out());
    assertThat(findings.stream().map(finding -> finding.text("ok")))
        .containsExactly("true", "false", "true", "false", "true");
    assertThat(findings.get(0).text("detail")).contains("48.312");
    assertThat(findings.get(3).text("detail")).contains("it is a file, not a folder");
  }

  @Test
  void aSourceAndAnOutputCannotShareAClientId() {
    String toml =
        "[[stream]]\nsource = 'mqtt:a'\nurl = 'tcp://b'\nclient_id = 'c'\n[[output]]\ntype = 'mqtt'\nurl = 'mqtt://b:1883'\nclient_id = 'c'";
    assertThatThrownBy(() -> Configs.of(TomlFile.parse(toml, "a.toml"), folder))
        .hasMessageStartingWith("a.toml:4: client_id: another part");
    assertThat(Configs.of(TomlFile.parse(toml.replace("1883", "1884"), "a.toml"), folder).outputs())
        .hasSize(1);
  }
}
