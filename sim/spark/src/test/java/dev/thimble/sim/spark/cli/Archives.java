package dev.thimble.sim.spark.cli;

import static dev.thimble.agent.testing.Inputs.EPOCH_SECOND;
import static dev.thimble.agent.testing.Inputs.write;
import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.core.testing.ChiSquare;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Folders of logs and of windows, with enough files for several tasks and levels of the tree. */
final class Archives {
  static final int FILES = 20;

  /** The rows of all {@link #logs}. */
  static final int ROWS = 5 * FILES * (FILES + 1) * (2 * FILES + 1) / 6;

  /** The seconds of {@link #trials}, each of which is one trial. */
  static final int TRIALS = 12_000;

  /** Events a second, by file. Two files have one rate, which shows if they share bits. */
  static final Map<Integer, Integer> RATES = Map.of(0, 1, 1, 6, 16, 1, 17, 6, 32, 26);

  private static final int EVENTS = 40;

  private Archives() {}

  /** Logs of 5 to 2,000 rows, one a second. A row's level is its index over all files. */
  static Path logs(Path folder) throws IOException {
    Files.createDirectories(folder);
    int row = 0;
    for (int file = 1; file <= FILES; file++) {
      StringBuilder log = new StringBuilder("time,level,load\n");
      for (int end = row + 5 * file * file; row < end; row++) {
        log.append(EPOCH_SECOND + row + "," + row + "," + (1 + row % 3) + "\n");
      }
      write(folder.resolve("%02d.csv".formatted(file)), log.toString());
    }
    return folder;
  }

  /** A snapshot of each log, by the agent, each with a seed of its own. */
  static Path snapshots(Path logs, Path folder, Object... flags) throws IOException {
    Files.createDirectories(folder);
    try (var files = Files.list(logs)) {
      int seed = 100;
      for (Path log : files.sorted().toList()) {
        Path saved = folder.resolve(log.getFileName() + ".snap");
        Outcome.ofAgent(
                "sample", log, "--json", "--seed", seed++, "--snapshot", saved, List.of(flags))
            .results();
      }
    }
    return folder;
  }

  /** 33 logs. Five hold the same events in every second; the others have one event, afterwards. */
  static Path trials(Path folder) throws IOException {
    Files.createDirectories(folder);
    int first = 0;
    for (int file = 0; file <= 32; file++) {
      int rate = RATES.getOrDefault(file, 0);
      StringBuilder log = new StringBuilder("time,level\n");
      for (int row = 0; row < TRIALS * rate; row++) {
        String half = 2 * (row % rate) < rate ? ".0," : ".5,";
        log.append(EPOCH_SECOND + row / rate).append(half).append(first + row % rate).append('\n');
      }
      log.append(EPOCH_SECOND + TRIALS).append(".0,0\n");
      write(folder.resolve("%02d.csv".formatted(file)), log.toString());
      first += rate;
    }
    return folder;
  }

  /** Asserts that the trials kept each of the 780 pairs equally often. False alarm: 1e-6. */
  static void assertUniformPairs(List<Json> results) {
    assertThat(results).hasSize(TRIALS + 1);
    List<Json> trials = results.subList(0, TRIALS);
    assertThat(trials).allMatch(trial -> trial.whole("seen") == EVENTS);
    Map<List<Long>, Long> pairs =
        trials.stream()
            .collect(Collectors.groupingBy(trial -> trial.column("value"), Collectors.counting()));
    assertThat(ChiSquare.pValueUniform(pairs, EVENTS * (EVENTS - 1) / 2))
        .isGreaterThan(ChiSquare.FALSE_ALARM);
  }
}
