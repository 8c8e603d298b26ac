package dev.thimble.agent.run;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.testing.AgentProcess;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.agent.testing.Waiting;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The agent as a process, under real signals. */
class SignalTest {
  private static final String TOP = "entropy = \"os\"\nstate = \"state\"\ncheckpoint = \"20ms\"\n";
  private static final String OUTPUT =
      "[[output]]\ntype = \"file\"\npath = \"windows.jsonl\"\nmax_bytes = \"1GB\"\n";

  @TempDir Path folder;

  private AgentProcess run(String toml) throws IOException {
    return new AgentProcess(folder, "run", Inputs.write(folder.resolve("a.toml"), toml));
  }

  private long sizeOf(String file) {
    return folder.resolve(file).toFile().length();
  }

  @Test
  void sigtermPublishesTheOpenWindowAndASecondAgentIsRefused() throws Exception {
    String toml =
        TOP.replace("20ms", "1h")
            + "[[stream]]\nname = \"a\"\nsource = \"stdin\"\nwindow = \"1h\"\n";
    try (AgentProcess agent = run(toml).feed(Inputs.numbers(1, 100))) {
      Waiting.until("a checkpoint", () -> sizeOf("state/a.checkpoint") > 1000);
      try (AgentProcess second = run(toml)) {
        second.finish().assertRefused(1, "another thimble-agent");
      }
      assertThat(agent.terminate().result().whole("seen")).isEqualTo(100);
    }
  }

  @Test
  void withNoConfigurationItSamplesThisMachineAndTellsSystemd() throws Exception {
    Path notify =
        Inputs.write(folder.resolve("systemd-notify"), "#!/bin/sh\necho \"$1\" >> notes\n");
    assertThat(notify.toFile().setExecutable(true)).isTrue();
    Map<String, String> unit =
        Map.of(
            "PATH",
            folder.toString(),
            "NOTIFY_SOCKET",
            folder + "/none",
            "WATCHDOG_USEC",
            "300000");
    try (AgentProcess agent = new AgentProcess(folder, unit, "run", "--json", "--sysfs", folder)) {
      Waiting.until("two notes", () -> sizeOf("notes") > "READY=1\n".length());
      assertThat(agent.terminate().results())
          .anyMatch(window -> window.text("stream").equals("load"));
      assertThat(Files.readString(folder.resolve("notes"))).startsWith("READY=1\nWATCHDOG=1\n");
    }
  }

  @Test
  void aFastPipeLosesNoWindowToASmallBuffer() throws Exception {
    String toml =
        TOP
            + "[[stream]]\nsource = \"stdin\"\nwindow = 20\n[[output]]\ntype = \"stdout\"\nbuffer = \"16KiB\"";
    try (AgentProcess agent = run(toml.replace("window = 20", "window = 20\nsize = 2"))) {
      List<Json> windows = agent.feed(Inputs.numbers(0, 99_999)).finish().results();
      assertThat(windows.stream().map(window -> window.whole("min") / 20))
          .isEqualTo(LongStream.range(0, 5000).boxed().toList());
    }
  }

  @Test
  void aFewKillsLoseNothing() throws Exception {
    killAndRestart(3);
  }

  @Test
  @Tag("system")
  void twoHundredKillsLoseNothing() throws Exception {
    killAndRestart(200);
  }

  // Every window holds all its events, so the published ones show where each event was counted.
  private void killAndRestart(int kills) throws Exception {
    String toml =
        TOP
            + "[[stream]]\nname = \"counted\"\nsource = \"file:log\"\nwindow = 37\nsize = 37\n"
            + "[[stream]]\nname = \"timed\"\nsource = \"file:log\"\nwindow = \"300ms\"\nsize = 20000\n"
            + "[[stream]]\nname = \"keyed\"\nsource = \"file:log\"\nwindow = 37\nsize = 37\nper = \"id\"\nmax_keys = 3\n"
            + OUTPUT;
    Random random = new Random(kills);
    Path log = Inputs.write(folder.resolve("log"), "id,level\n" + rows(1, 50));
    long written = 50;
    for (int kill = 0; kill < kills; kill++) {
      long before = sizeOf("windows.jsonl");
      try (AgentProcess agent = run(toml)) {
        // One kill in five comes at any time, also during start-up and recovery.
        boolean early = random.nextInt(5) == 0;
        for (int steps = random.nextInt(early ? 250 : 120); steps > 0; ) {
          int rows = 1 + random.nextInt(3);
          Files.writeString(log, rows(written + 1, written + rows), StandardOpenOption.APPEND);
          written += rows;
          Thread.sleep(3);
          assertThat(agent.isAlive()).as(agent.err()).isTrue();
          steps -= early || sizeOf("windows.jsonl") != before ? 1 : 0;
        }
      }
    }
    long total = written;
    try (AgentProcess agent = run(toml)) {
      Files.writeString(log, rows(total + 1, total + 74), StandardOpenOption.APPEND);
      for (String stream : List.of("counted", "timed", "keyed")) {
        Waiting.until(
            "the last window",
            () ->
                Files.readString(folder.resolve("windows.jsonl"))
                    .lines()
                    .anyMatch(
                        line ->
                            line.contains("\"stream\":\"" + stream)
                                && line.contains("\"value\":" + (total + 1) + "}")));
      }
      Outcome outcome = agent.terminate();
      assertThat(outcome.status()).as(outcome.err()).isZero();
    }
    List<String> ids =
        Files.readAllLines(folder.resolve("windows.jsonl")).stream()
            .map(line -> Json.parse(line).text("id"))
            .toList();
    assertThat(ids.size()).as("with repeats").isLessThan(100 + 2 * new HashSet<>(ids).size());
    assertCountedOnce("counted", total);
    assertCountedOnce("timed", total);
    assertCountedOnce("keyed", total);
  }

  // Four keys at a time, which drift, so that places are given up and taken.
  private static String rows(long first, long last) {
    return LongStream.rangeClosed(first, last)
        .mapToObj(n -> "k" + (n / 50 + n % 4) + "," + n + "\n")
        .collect(Collectors.joining());
  }

  private void assertCountedOnce(String stream, long total) throws IOException {
    Map<String, Json> byId = new HashMap<>();
    for (Json window : Json.lines(Files.readString(folder.resolve("windows.jsonl")))) {
      if (window.text("stream").equals(stream)) {
        assertThat(byId.computeIfAbsent(window.text("id"), id -> window)).isEqualTo(window);
      }
    }
    assertThat(
            byId.values().stream()
                .flatMap(window -> window.column("value").stream())
                .filter(value -> value <= total)
                .sorted()
                .toList())
        .isEqualTo(LongStream.rangeClosed(1, total).boxed().toList());
  }

  @Test
  @Tag("heavy")
  void anOutputThatNobodyReadsDoesNotKeepItFromEnding() throws Exception {
    String toml = "entropy = 'os'\n[[stream]]\nsource = 'kernel:load'\nevery = '1ms'\nwindow = 1";
    Path config = Inputs.write(folder.resolve("a.toml"), toml);
    Path err = folder.resolve("err");
    Process agent =
        AgentProcess.builder(folder, "run", config, "--for", "2s")
            .redirectError(err.toFile())
            .start();
    try {
      assertThat(agent.waitFor(40, TimeUnit.SECONDS)).isTrue();
      assertThat(agent.exitValue()).isEqualTo(1);
      assertThat(err).content().contains("output stdout: it is stuck; lost ");
    } finally {
      agent.destroyForcibly();
    }
  }
}
