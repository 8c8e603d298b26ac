package dev.thimble.sim;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.store.spool.DiskSpool;
import dev.thimble.agent.store.spool.Message;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.sim.cli.SimMain;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Files that release af03d7f wrote, beside what it said of them. Never write them again. */
class Version2Test {
  private static final Path STORED = Path.of("src/test/resources/dev/thimble/sim/v2");

  @TempDir Path folder;

  @Test
  void aSeedGivesTheSameResults() throws IOException {
    List<Json> results = new ArrayList<>();
    for (String command : Files.readAllLines(STORED.resolve("seeded.txt"))) {
      List<String> words = new ArrayList<>(List.of(command.split(" ")));
      words.set(1, STORED.resolve(words.get(1)).toString());
      results.addAll(Outcome.ofAgent(words, "--window", 300).results());
    }
    assertKeeps(results, STORED.resolve("seeded.jsonl"));
  }

  @Test
  void snapshotsOpenAndComeBackFromTheNewestVersion() throws IOException {
    List<String> flags =
        List.of("--by=key", "--by=column", "--seed=1", "--json", "--fraction=value>100");
    Path again = folder.resolve("again.snap");
    for (Path snapshot : filesOf("snapshots", ".snap", 15)) {
      assertKeeps(sim("merge", snapshot, flags, "--snapshot", again), answersOf(snapshot));
      assertKeeps(sim("merge", again, flags), answersOf(snapshot));
    }
  }

  @Test
  void recordingsPlay() throws IOException {
    for (Path recording : filesOf("recordings", ".rec", 3)) {
      assertKeeps(sim("replay", recording, "--json"), answersOf(recording));
    }
  }

  @Test
  void checkpointsGiveTheirClosedAndOpenWindows() throws IOException {
    Path state = Files.createDirectory(folder.resolve("state"));
    for (Path checkpoint : filesOf("state", ".checkpoint", 14)) {
      Files.copy(checkpoint, state.resolve(checkpoint.getFileName()));
    }
    Path config =
        Inputs.write(
            folder.resolve("a.toml"),
            "state = '" + state + "'\n[[stream]]\nname = 'a'\nsource = 'kernel:load'\n");
    List<Json> results = new ArrayList<>(Outcome.ofAgent("run", config, "--for", "1s").results());
    results.removeIf(result -> result.text("stream").equals("a"));
    // Closing a sliding sample draws fresh bits.
    assertKeeps(results, STORED.resolve("state.jsonl"), "sliding");
  }

  @Test
  void aSpoolGivesItsPayloads() throws IOException {
    for (Path file : filesOf("state/mqtt.spool", ".spool", 1)) {
      Files.copy(file, folder.resolve(file.getFileName()));
    }
    ByteArrayOutputStream payloads = new ByteArrayOutputStream();
    List<String> names = new ArrayList<>();
    for (Message message : new DiskSpool(folder, 1 << 20).oldest()) {
      names.add(message.series().toString());
      payloads.writeBytes(message.payload());
    }
    assertThat(names)
        .containsExactly("keys temp hall", "keys hum hall", "keys temp küche", "keys hum küche");
    assertThat(sim("merge", Inputs.write(folder.resolve("all"), payloads.toByteArray()), "--json"))
        .extracting(result -> result.whole("seen"))
        .containsExactly(300L, 300L);
  }

  private static List<Json> sim(Object... words) {
    return Outcome.of(new SimMain(), words).results();
  }

  private static List<Path> filesOf(String subfolder, String suffix, int count) throws IOException {
    try (Stream<Path> files = Files.list(STORED.resolve(subfolder))) {
      List<Path> found =
          files
              .filter(file -> file.toString().endsWith(suffix))
              .sorted(Comparator.naturalOrder())
              .toList();
      assertThat(found).hasSize(count);
      return found;
    }
  }

  private static Path answersOf(Path stored) {
    return stored.resolveSibling(stored.getFileName().toString().replaceAll("\\..*", ".json"));
  }

  private static void assertKeeps(List<Json> now, Path answers, String... random)
      throws IOException {
    List<Json> then = Json.lines(Files.readString(answers));
    assertThat(now).as("%s", answers).hasSameSizeAs(then);
    for (int i = 0; i < then.size(); i++) {
      Json old = then.get(i);
      if (List.of(random).contains(old.text("sampler"))) {
        old = old.without("sample", "quantiles", "random_bits");
      }
      // The state has grown by the counters of top, which came from the sample then.
      old = old.has("top") ? old.without("top", "stats_bits") : old;
      assertHolds(now.get(i).value(), old.value(), answers + ":" + (i + 1));
    }
  }

  // A later release may add keys, at any depth.
  private static void assertHolds(Object now, Object then, String place) {
    if (then instanceof Map<?, ?> keys && now instanceof Map<?, ?> found) {
      keys.forEach((key, value) -> assertHolds(found.get(key), value, place + " " + key));
    } else if (then instanceof List<?> list && now instanceof List<?> found) {
      assertThat(found).as(place).hasSameSizeAs(list);
      for (int i = 0; i < list.size(); i++) {
        assertHolds(found.get(i), list.get(i), place + " " + i);
      }
    } else {
      assertThat(now).as(place).isEqualTo(then);
    }
  }
}
