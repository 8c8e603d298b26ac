package dev.thimble.sim.replay;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.testing.AgentProcess;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.sim.cli.SimMain;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.assertj.core.data.Percentage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DailyBytesTest {
  @TempDir Path folder;

  // Two days of a reading a minute.
  private Path trace() {
    StringBuilder rows = new StringBuilder("time,temp\n");
    for (int minute = 0; minute <= 2880; minute++) {
      rows.append(1_800_000_000 + 60 * minute).append(",2").append(minute * 7 % 10).append(".5\n");
    }
    return Inputs.write(folder.resolve("office.csv"), rows.toString());
  }

  @Test
  void theForecastIsWhatTheAgentThenWrites() throws Exception {
    Path out = folder.resolve("out.jsonl");
    String toml =
        "[[stream]]\nsource = 'stdin'\nclock = 'event'\nwindow = '1h'\nsize = 16\n[[output]]\ntype = 'file'\npath = '%s'";
    Path config = Inputs.write(folder.resolve("a.toml"), toml.formatted(out));
    Json forecast =
        Outcome.of(
                new SimMain(),
                "replay",
                trace(),
                "--config",
                config,
                "--json",
                "--trials",
                1,
                "--seed",
                1)
            .result();
    try (AgentProcess agent = new AgentProcess(folder, "run", config)) {
      assertThat(agent.feed(Files.readAllBytes(trace())).finish().status()).isZero();
    }
    assertThat(forecast.get("bytes_a_day").real("file"))
        .isCloseTo(Files.size(out) / 2.0, Percentage.withPercentage(10));
    assertThat(forecast.whole("raw_bytes_a_day")).isEqualTo(Files.size(trace()) / 2);
  }

  @Test
  void whereItWouldSendMoreThanRawItsAdviceSendsLess() throws Exception {
    Path page = folder.resolve("page.html");
    String text =
        Outcome.of(
                new SimMain(),
                "replay",
                trace(),
                "--window",
                "1m",
                "--trials",
                1,
                "--seed",
                1,
                "--report",
                page)
            .out();
    Matcher advice =
        Pattern.compile("compact: .*more than the raw.*window = \"(\\w+)\" with fit = (\\d+)")
            .matcher(text);
    assertThat(advice.find()).as(text).isTrue();
    assertThat(page).content().contains("more than the raw readings");
    Path saved = folder.resolve("saved");
    Outcome.ofAgent(
        "sample",
        trace(),
        "--window",
        advice.group(1),
        "--fit",
        advice.group(2),
        "--snapshot",
        saved);
    assertThat(Files.size(saved)).isLessThan(Files.size(trace()));
  }
}
