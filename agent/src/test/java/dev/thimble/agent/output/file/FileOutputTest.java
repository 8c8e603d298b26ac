package dev.thimble.agent.output.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.thimble.agent.output.Fixtures;
import dev.thimble.agent.output.Output;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.json.Payload;
import dev.thimble.agent.summary.json.ResultJson;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.settings.TomlFile;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.agent.testing.Sampled;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FileOutputTest {
  private static final Summary PACKETS =
      Sampled.by(List.of("--size", "3")).of(Inputs.capture(100), 1);

  @TempDir Path folder;

  private Output open(String keys) {
    return FileOutput.plan(TomlFile.parse(keys.replace("./", folder + "/"), "a.toml")).open(null);
  }

  private static Report window(int number, String stream) {
    return new Report(
        PACKETS.withLabel(PACKETS.label().withId("run-" + number).withNames("board", stream)),
        Questions.USUAL);
  }

  @Test
  void rotationBoundsEveryFileAndKeepsTheNewestInOrder() throws IOException {
    int line = ResultJson.line(window(10, "a")).length();
    open("path = './logs/w'\nkeep = 2\nmax_bytes = " + (3 * line + 1))
        .publish(IntStream.range(10, 30).mapToObj(n -> window(n, "a")).toList());
    Path logs = folder.resolve("logs");
    assertThat(logs.toFile().list()).containsExactlyInAnyOrder("w", "w.1", "w.2");
    String kept =
        Files.readString(logs.resolve("w.2"))
            + Files.readString(logs.resolve("w.1"))
            + Files.readString(logs.resolve("w"));
    assertThat(Json.lines(kept).stream().map(window -> window.text("id")))
        .isEqualTo(IntStream.range(22, 30).mapToObj(n -> "run-" + n).toList());
  }

  @Test
  void aTornLineIsRemovedAndOtherTextIsKept() {
    String line = ResultJson.line(window(1, "a"));
    for (int cut = 0; cut < line.length(); cut += cut < 15 ? 1 : 100) {
      Path log =
          Inputs.write(folder.resolve("w"), line + line.substring(0, cut) + "\0".repeat(cut % 3));
      open("path = './w'").publish(List.of(window(1, "a")));
      assertThat(log).hasContent(line + line);
    }
    Path notes = Inputs.write(folder.resolve("w"), "mine");
    open("path = './w'").publish(List.of(window(1, "a")));
    assertThat(notes).hasContent("mine\n" + line);
  }

  @Test
  void packetsGoToAPcapWhoseTornEndIsMended() throws IOException {
    open("pcap = './{stream}.pcap'").publish(List.of(window(1, "../a/#\n"), window(2, "../a/#\n")));
    Path pcap = folder.resolve("%2E%2E%2Fa%2F%23%0A.pcap");
    Files.write(pcap, Arrays.copyOf(Files.readAllBytes(pcap), (int) Files.size(pcap) - 5));
    open("pcap = './{stream}.pcap'").publish(List.of(window(3, "../a/#\n")));
    Json reread = Outcome.ofAgent("sample", pcap, "--json", "--seed", 1).result();
    Json first = Json.parse(ResultJson.line(window(1, "a"))).sample().get(0);
    assertThat(List.of(reread.whole("seen"), reread.whole("skipped"))).containsExactly(8L, 0L);
    for (String key : List.of("time", "value", "src", "dst_port")) {
      assertThat(reread.sample().get(5).get(key)).isEqualTo(first.get(key));
    }
  }

  @Test
  void keysNameFilesWithoutLeavingTheFolderOrFillingIt() {
    List<Report> results = new ArrayList<>();
    for (int key = 0; key < 300; key++) {
      results.add(Fixtures.result(PACKETS, "run-" + key, "a", null, "../" + key + "k".repeat(key)));
    }
    open("pcap = './keys/{key}'\npath = './w'\npayload = 'summary'").publish(results);
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("keys", "w");
    assertThat(folder.resolve("keys").toFile().list())
        .hasSize(257)
        .contains("%2E%2E%2F1k", "%28other%29");
    assertThat(folder.resolve("w"))
        .content()
        .startsWith(ResultJson.line(results.get(0), Payload.SUMMARY));
  }

  @Test
  void aBatchThatIsTriedAgainAddsNoRepeats() throws IOException {
    Path obstacle = Inputs.write(folder.resolve("captures"), "in the way");
    Output output = open("path = './w'\npcap = './captures/p'");
    List<Report> batch = List.of(window(1, "a"), window(2, "a"));
    assertThatThrownBy(() -> output.publish(batch))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("captures/p: cannot write");
    Files.delete(obstacle);
    output.publish(batch);
    assertThat(Files.readAllLines(folder.resolve("w"))).hasSize(2);
    assertThat(folder.resolve("captures/p")).isNotEmptyFile();
  }
}
