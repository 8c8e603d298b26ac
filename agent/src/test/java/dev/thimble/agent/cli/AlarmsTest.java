package dev.thimble.agent.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.store.recording.Playback;
import dev.thimble.agent.summary.json.ResultJson;
import dev.thimble.agent.testing.AgentProcess;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AlarmsTest {
  private static final String LOG =
      """
      time,temp,hum,room
      2026-01-01T00:00:00Z,20,50,a
      2026-01-01T00:00:10Z,90,50,a
      2026-01-01T00:00:20Z,91,99,a
      2026-01-01T00:00:30Z,92,50,b
      2026-01-01T00:01:10Z,93,50,a
      2026-01-01T00:01:20Z,20,50,a
      """;

  @TempDir Path folder;

  private Outcome sample(String flags) {
    return Outcome.ofAgent(
        "sample",
        Inputs.write(folder.resolve("log.csv"), LOG),
        "--json",
        List.of(flags.split(" ")));
  }

  private static List<String> alarms(Outcome outcome) {
    return outcome.results().stream()
        .map(
            result ->
                result.whole("seen")
                    + (result.has("alarm")
                        ? " "
                            + result.text("alarm")
                            + " "
                            + result.get("alarm_event").whole("value")
                        : ""))
        .toList();
  }

  @Test
  void anEventEndsItsWindowAndTheNextHasTheRestOfTheSpan() {
    Outcome outcome = sample("--column temp --alarm value>80 --window 1h");
    assertThat(alarms(outcome)).containsExactly("2 value>80 90", "3 value>80 93", "1");
    assertThat(
            outcome.results().stream()
                .map(
                    result ->
                        result.text("start").substring(11) + result.text("end").substring(11)))
        .containsExactly("00:00:00Z00:00:10Z", "00:00:10Z00:01:10Z", "00:01:10Z01:00:00Z");
    assertThat(outcome.results().get(1).get("alarm_event"))
        .isEqualTo(Json.parse("{\"index\":2,\"time\":\"2026-01-01T00:01:10Z\",\"value\":93}"));
  }

  @Test
  void eachKeyHasItsOwnHoldoff() {
    assertThat(alarms(sample("--column temp --per room --alarm temp>80 --holdoff 1h")))
        .containsExactly("2 temp>80 90", "1 temp>80 92", "1 temp>80 92", "2");
  }

  @Test
  void columnsMayBeNamedAndTheirValuesAreConverted() {
    Outcome outcome = sample("--column temp --column hum --scale 2 --alarm hum>190,temp>160");
    assertThat(alarms(outcome))
        .containsExactly("3 hum>190,temp>160 198", "3 hum>190,temp>160 198", "3", "3");
    assertThat(outcome.results().get(0).get("alarm_event").text("column")).isEqualTo("hum");
  }

  @Test
  void whatCannotWorkIsRefused() {
    sample("--column temp --alarm hum>1")
        .assertRefused(2, "--alarm", "no column \"hum\" is sampled");
    sample("--alarm port=53").assertRefused(2, "--alarm", "port");
    sample("--holdoff 1m").assertRefused(2, "no alarm");
    sample("--fit 100").assertRefused(2, "--fit", "as JSON; the least is");
  }

  @Test
  void aLiveAlarmComesBackFromItsRecording() throws Exception {
    Path config =
        Inputs.write(
            folder.resolve("a.toml"),
            "[[stream]]\nsource = 'stdin'\ncolumn = 'temp'\nalarm = 'temp>80'\nrecord = 'a.rec'\n");
    try (AgentProcess agent = new AgentProcess(folder, "run", config)) {
      Outcome live = agent.feed(LOG.getBytes(StandardCharsets.UTF_8)).finish();
      assertThat(alarms(live)).containsExactly("2 temp>80 90", "4");
      List<Json> played = new ArrayList<>();
      try (InputStream in = Files.newInputStream(folder.resolve("a.rec"))) {
        Playback.play(in, "a.rec", window -> played.add(Json.parse(ResultJson.line(window))));
      }
      assertThat(played).isEqualTo(live.results());
    }
  }

  @Test
  void theEventCarriesItsRecordIfAnyItemDoes() {
    Json event =
        sample("--column temp --alarm value>80 --attach lowest")
            .results()
            .get(0)
            .get("alarm_event");
    assertThat(event.text("row")).isEqualTo("2026-01-01T00:00:10Z,90,50,a");
  }
}
