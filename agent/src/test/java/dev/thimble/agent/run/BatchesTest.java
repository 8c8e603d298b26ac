package dev.thimble.agent.run;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.testing.AgentProcess;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BatchesTest {
  @TempDir Path folder;

  private List<Json> run(String keys, String input) throws Exception {
    Path config =
        Inputs.write(
            folder.resolve("a.toml"), "seed = 1\n[[stream]]\nsource = 'stdin'\nsize = 8\n" + keys);
    try (AgentProcess agent = new AgentProcess(folder, "run", config)) {
      return agent.feed(input.getBytes(StandardCharsets.UTF_8)).finish().results().stream()
          .map(result -> result.without("id"))
          .toList();
    }
  }

  // A recording needs every event whole, so with one nothing is counted in batches.
  @ParameterizedTest
  @ValueSource(
      strings = {"column = 'a'", "column = ['a', 'b']\nper = 'room'\nfraction = 'value>5'"})
  void batchesGiveTheWindowsThatSingleEventsDo(String keys) throws Exception {
    Random random = new Random(1);
    StringBuilder log = new StringBuilder("time,a,b,room\n");
    for (int row = 0; row < 20_000; row++) {
      log.append(Inputs.EPOCH_SECOND + row)
          .append(',')
          .append(random.nextInt(999))
          .append(',')
          .append(random.nextInt(9))
          .append(",r")
          .append(random.nextInt(3))
          .append('\n');
    }
    String stream = keys + "\nwindow = 3000\nclock = 'event'\n";
    assertThat(run(stream, log.toString()))
        .hasSizeGreaterThan(6)
        .isEqualTo(run(stream + "record = 'a.rec'", log.toString()));
  }

  @Test
  void aWindowWithNoEventsNamesNoKey() throws Exception {
    assertThat(run("column = 'a'\nper = 'room'", "a,room\n"))
        .singleElement()
        .matches(result -> result.whole("seen") == 0 && !result.has("key"));
  }
}
