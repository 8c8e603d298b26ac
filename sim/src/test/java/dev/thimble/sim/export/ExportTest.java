package dev.thimble.sim.export;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.testing.AgentProcess;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.agent.testing.Waiting;
import dev.thimble.agent.testing.Wav;
import dev.thimble.sim.cli.SimMain;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Records, from {@code --attach} through every stored form to {@code export}. */
class ExportTest {
  private static final int BLOCK_BYTES = 4000;

  // Ten seconds of stereo at 8 kHz, in which block 43 is loud.
  private static final byte[] FRAMES = Wav.noise(160_000, 86_000, 88_000);

  @TempDir Path folder;
  private int files;

  private static byte[] block(int number) {
    return Wav.of(
        2, 8000, Arrays.copyOfRange(FRAMES, number * BLOCK_BYTES, (number + 1) * BLOCK_BYTES));
  }

  private static Outcome sim(Object... args) {
    return Outcome.of(new SimMain(), args);
  }

  /** Runs {@code sample} or {@code merge}, and gives the file that holds its results. */
  private Path results(String form, String command, Path input, String flags) {
    Path file = folder.resolve("results" + files++);
    List<Object> args = List.of(command, input, "--json", "--snapshot", file, "--seed", files);
    List<String> more = flags.isEmpty() ? List.of() : List.of(flags.split(" "));
    Outcome outcome = command.equals("merge") ? sim(args, more) : Outcome.withLog(args, more);
    assertThat(outcome.results()).isNotEmpty();
    return form.equals("json") ? Inputs.write(file, outcome.out()) : file;
  }

  /** The lines of the index, as cells, the last of which is a whole path. */
  private List<String[]> export(Path results) throws IOException {
    Path out = folder.resolve("out" + files++);
    assertThat(sim("export", results, "--out", out).status()).isZero();
    List<String> lines = Files.readAllLines(out.resolve("index.csv"));
    assertThat(lines.get(0)).isEqualTo("device,stream,column,key,kind,time,value,file");
    List<String[]> rows = lines.stream().skip(1).map(line -> line.split(",", -1)).toList();
    rows.forEach(row -> row[7] = out.resolve(row[7]).toString());
    return rows;
  }

  @ParameterizedTest
  @ValueSource(strings = {"json", "snapshot"})
  void theBlocksOfAMergeHaveTheFramesThatWentIn(String form) throws IOException {
    Path wav = Inputs.write(folder.resolve("in.wav"), Wav.of(2, 8000, FRAMES));
    String flags =
        "--column rms --column level --scale 2 --window 1s --size 3 --attach highest --attach sample --out ";
    Path windows = results(form, "sample", wav, flags + folder.resolve("kept.wav"));
    assertThat(export(windows)).hasSize(10 * 2 * 4);
    List<String[]> rows = export(results(form, "merge", windows, "--size 3"));
    assertThat(rows).hasSize(2 * 4);
    assertThat(rows.stream().filter(row -> row[4].equals("highest")).map(row -> row[5]))
        .containsExactly("1970-01-01T00:00:05.375Z", "1970-01-01T00:00:05.375Z");
    for (String[] row : rows) {
      long number = Instant.parse(row[5]).toEpochMilli() / 125;
      assertThat(Path.of(row[7])).hasBinaryContent(block((int) number));
    }
  }

  @Test
  void theHighestBlockOutlivesAKillAndAPlaybackHasNoSound() throws Exception {
    String config =
        """
        state = "state"
        checkpoint = "50ms"
        [[stream]]
        source = "stdin"
        column = "level_a"
        window = 32
        size = 2
        attach = ["highest", "sample"]
        record = "recording"
        [[output]]
        type = "file"
        path = "windows.jsonl"
        """;
    Inputs.write(folder.resolve("t.toml"), config);
    Path checkpoint = folder.resolve("state/stdin.checkpoint");
    byte[] sound = Arrays.copyOfRange(block(43), 44, 200);
    try (AgentProcess agent = new AgentProcess(folder, "run", "t.toml")) {
      agent.feed(Arrays.copyOf(Wav.of(2, 8000, FRAMES), 44 + 44 * BLOCK_BYTES));
      Waiting.until(
          "a checkpoint of the loud block",
          () -> Files.exists(checkpoint) && holds(Files.readAllBytes(checkpoint), sound));
      agent.handle().destroyForcibly();
    }
    assertThat(holds(Files.readAllBytes(folder.resolve("recording")), sound)).isFalse();
    Json played = sim("replay", folder.resolve("recording"), "--json").result();
    assertThat(played.get("stats").has("leq")).isTrue();
    assertThat(played.sample()).hasSize(2).noneMatch(item -> item.has("wav"));
    try (AgentProcess agent = new AgentProcess(folder, "run", "t.toml")) {
      assertThat(agent.feed(Wav.of(2, 8000, Wav.noise(8000, 0, 0))).finish().status()).isZero();
    }
    Path day = results("snapshot", "merge", folder.resolve("windows.jsonl"), "");
    assertThat(Path.of(export(day).get(0)[7])).hasBinaryContent(block(43));
  }

  private static boolean holds(byte[] whole, byte[] part) {
    return IntStream.rangeClosed(0, whole.length - part.length)
        .anyMatch(at -> Arrays.equals(whole, at, at + part.length, part, 0, part.length));
  }

  @ParameterizedTest
  @ValueSource(strings = {"json", "snapshot"})
  void rowsStandUnderTheirOwnHeaderAndKeysStayText(String form) throws IOException {
    Path first =
        Inputs.write(folder.resolve("a.csv"), "id,temp,note\r\n=1+1,5,café\r\n../x,1,b\r\n");
    Path second = Inputs.write(folder.resolve("b.csv"), "temp;id\n7;=1+1\n9;=1+1\n");
    Path windows =
        results(form, "sample", first, second + " --column temp --per id --attach sample");
    List<String[]> rows = export(windows);
    assertThat(rows.stream().map(row -> row[3] + " " + row[6]))
        .containsExactlyInAnyOrder("'=1+1 5", "'=1+1 7", "'=1+1 9", "../x 1");
    assertThat(rows.stream().map(row -> Path.of(row[7])).distinct())
        .allMatch(file -> file.getParent().getParent().equals(folder))
        .map(file -> Files.readString(file, UTF_8))
        .containsExactlyInAnyOrder(
            "id,temp,note\n=1+1,5,café\n", "temp;id\n7;=1+1\n9;=1+1\n", "id,temp,note\n../x,1,b\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"json", "snapshot"})
  void aSeriesPacketsShareACapture(String form) throws IOException {
    Path capture = Inputs.write(folder.resolve("in.pcap"), Inputs.capture(500));
    Path windows = results(form, "sample", capture, "--window 100 --size 8 --attach sample");
    Path merged = results("json", "merge", windows, "--size 8");
    List<String[]> rows = export(merged);
    assertThat(rows.stream().map(row -> row[7]).distinct()).hasSize(1);
    assertThat(withoutIndexes(Outcome.ofAgent("sample", rows.get(0)[7], "--json").result()))
        .hasSize(8)
        .isEqualTo(withoutIndexes(Json.parse(Files.readString(merged))));
  }

  private static List<Json> withoutIndexes(Json result) {
    return result.sample().stream().map(item -> item.without("index", "packet")).toList();
  }

  @Test
  void theMemoryIsFixedAndARecordThatFindsNoRoomIsLeftOutAloud() {
    String rows =
        IntStream.range(0, 300)
            .mapToObj(row -> row + "," + "x".repeat(row == 299 ? 20_000 : row) + "\n")
            .collect(Collectors.joining("", "v,note\n", ""));
    Path log = Inputs.write(folder.resolve("log.csv"), rows);
    List<String> flags =
        List.of("--column", "v", "--attach", "highest", "--window", "150", "--json");
    Outcome outcome = Outcome.withLog("sample", log, flags);
    List<Json> windows = outcome.results();
    assertThat(windows.get(0).whole("stats_bits")).isEqualTo(windows.get(1).whole("stats_bits"));
    assertThat(windows.stream().map(window -> highest(window).has("row")))
        .containsExactly(true, false);
    assertThat(outcome.err()).contains("log.csv:301: no room", "--attach-bytes");
    assertThat(
            highest(
                    Outcome.withLog("sample", log, flags, "--attach-bytes", 30_000)
                        .results()
                        .get(1))
                .text("row"))
        .hasSize(20_004);
  }

  private static Json highest(Json window) {
    return window.get("stats").get("highest").elements().get(0);
  }

  @Test
  void auditAndCheckCountTheRecords() {
    Path wav = Inputs.write(folder.resolve("in.raw"), FRAMES);
    String stream =
        "[[stream]]\nsource = 'file:"
            + wav
            + "'\nformat = 's16le'\nsample_rate = 8000\nsize = 10\n";
    Path plain = Inputs.write(folder.resolve("plain.toml"), stream);
    Path attached = Inputs.write(folder.resolve("t.toml"), stream + "attach = 'sample'");
    assertThat(Outcome.withLog("check", attached).out()).contains("records take 20,520 bytes");
    assertThat(
            sim("audit", "--config", attached, "--json").result().whole("state_bits")
                - sim("audit", "--config", plain, "--json").result().whole("state_bits"))
        .isBetween(20_520 * 8L, 21_000 * 8L);
  }

  @Test
  void nothingIsOverwrittenOrLeftHalfDone() throws IOException {
    Path capture = Inputs.write(folder.resolve("in.pcap"), Inputs.capture(50));
    Path out = folder.resolve("out");
    sim("export", results("json", "sample", capture, ""), "--out", out)
        .assertRefused(1, "--attach");
    Path good = results("json", "sample", capture, "--attach highest");
    Path bad =
        Inputs.write(
            folder.resolve("bad"),
            Files.readString(good).replaceFirst("\"packet\":\"[^\"]*", "\"packet\":\"AAAA"));
    sim("export", good, bad, "--out", out).assertRefused(1, "bad:1", "packet is damaged");
    assertThat(out).isEmptyDirectory();
    assertThat(sim("export", good, "--out", out).status()).isZero();
    sim("export", good, "--out", out).assertRefused(1, "an export already");
  }
}
