package dev.thimble.agent.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Outcome;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The short way to read a command line must agree with picocli wherever it is taken. */
class PlainArgumentsTest {
  @Test
  void aRandomCommandLineHasTheSameOutcomeBothWays(@TempDir Path folder) {
    String log = Inputs.write(folder.resolve("log.csv"), Inputs.log(9)).toString();
    List<String> phrases =
        List.of(
            log,
            log,
            "--size 3",
            "--size=4",
            "--size",
            "--json",
            "--json=false",
            "--column level",
            "--column load",
            "--offset -2",
            "--bins x",
            "--rate",
            "--",
            "--sise",
            "--unit --json",
            "--quantile 0.1");
    Random random = new Random(1);
    int plain = 0;
    for (int round = 0; round < 150; round++) {
      List<String> words = new ArrayList<>(List.of("sample", "--seed", "1"));
      random
          .ints(1 + random.nextInt(3), 0, phrases.size())
          .forEach(i -> words.addAll(List.of(phrases.get(i).split(" "))));
      words.add(log);
      Outcome outcome = Outcome.withLog(words.toArray());
      assertThat(outcome).as("%s", words).isEqualTo(Outcome.of(new AgentUsage(), words.toArray()));
      plain +=
          outcome.status() == 0
                  && PlainArguments.of(new SampleCommand(), words.subList(1, words.size())) != null
              ? 1
              : 0;
    }
    assertThat(plain).isBetween(15, 135);
  }
}
