package dev.thimble.agent.source.sensor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.source.Live;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FastPollsTest {
  @TempDir Path folder;

  @Test
  void missedPollsCountAsDroppedWithAWarningThatNamesBuffers() {
    Path config =
        Inputs.write(
            folder.resolve("t.toml"), "[[stream]]\nsource = 'kernel:load'\nevery = '100us'\n");
    Outcome outcome = Outcome.withLog("run", config, "--for", "1s");
    long polls = 0;
    for (Json window : outcome.results()) {
      polls += window.whole("seen") + window.whole("dropped");
    }
    assertThat(polls).isBetween(6000L, 30_000L);
    assertThat(outcome.err()).containsOnlyOnce("polls were missed").contains("iio-buffer:");
  }

  @Test
  void underBlockThePollsAreASignalAndAMissedOneIsAGap() {
    Live.write(folder.resolve("class/thermal/thermal_zone0/type"), "cpu");
    Path temperature = Live.write(folder.resolve("class/thermal/thermal_zone0/temp"), "1000");
    String keys = "every = '10ms'\nblock = '20ms'\ncolumn = 'mean'";
    try (Polled reader = ((PolledSource) Live.source("thermal:cpu", keys, folder)).open()) {
      assertThat(reader.next()).isFalse();
      reader.miss(2);
      Live.write(temperature, "2000");
      assertThat(reader.next()).isFalse();
      Live.write(temperature, "4000");
      assertThat(reader.next()).isTrue();
      assertThat(reader.value()).isEqualTo(3);
      assertThat(reader.dropped()).isEqualTo(2);
    }
  }
}
