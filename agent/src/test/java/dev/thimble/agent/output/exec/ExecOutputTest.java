package dev.thimble.agent.output.exec;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.output.Fixtures;
import dev.thimble.agent.output.Output;
import dev.thimble.agent.testing.AgentProcess;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.agent.testing.Waiting;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Real programs. */
class ExecOutputTest {
  @TempDir Path folder;

  private String script(String text) {
    return "command = ['sh', '-c', 'cd \"$0\"; %s', '%s']\n".formatted(text, folder);
  }

  private List<Json> received() throws IOException {
    return Json.lines(Files.readString(folder.resolve("got")));
  }

  @Test
  void eachPayloadIsOneRunsInputWithinItsFit() throws IOException {
    Output output =
        Fixtures.open("exec", script("cat >>got; echo >>runs; echo sent") + "fit = 500", null);
    output.publish(Fixtures.windows(1, 3));
    output.close();
    assertThat(received()).map(window -> window.text("id")).isEqualTo(Fixtures.ids(1, 3));
    assertThat(Files.readAllLines(folder.resolve("got")))
        .allMatch(line -> line.length() < 500 && line.contains("\"fitted\":true"));
    assertThat(folder.resolve("runs")).hasSize(3);
    assertThat(output.sentBytes()).isEqualTo(Files.size(folder.resolve("got")));
  }

  @ParameterizedTest
  @CsvSource({
    "echo no signal >&2; exit 1, sh ended with status 1: no signal",
    "sleep 60, still running after 0.3 s"
  })
  void whatAFailingOrHungProgramDidNotTakeOutlastsTheRun(String failure, String error)
      throws Exception {
    String keys = script("test -e up || { " + failure + "; }; cat >>got") + "timeout = '300ms'";
    try (Output output = Fixtures.open("exec", keys, folder)) {
      output.publish(Fixtures.windows(1, 2));
      Waiting.until("the failure", () -> output.health().failing());
      assertThat(output.health().lastError()).contains(error);
    }
    Files.createFile(folder.resolve("up"));
    try (Output output = Fixtures.open("exec", keys.replace("300ms", "1m"), folder)) {
      output.publish(Fixtures.windows(3, 3));
    }
    assertThat(received()).map(window -> window.text("id")).isEqualTo(Fixtures.ids(1, 3));
  }

  @Test
  void statusTellsOfTheStreamTheBudgetAndTheFailure() throws Exception {
    Path state = folder.resolve("a-long-name".repeat(10));
    String toml =
        "state = '%s'\n[[stream]]\nname = 'a'\nsource = 'stdin'\nwindow = 3\n[[output]]\ntype = 'exec'\nbudget = '1MB/1d'\n";
    Path config =
        Inputs.write(
            folder.resolve("a.toml"),
            toml.formatted(state) + script("test ! -e down && cat >>got"));
    Outcome.ofAgent("status", config).assertRefused(3, "no agent runs");
    try (AgentProcess agent = new AgentProcess(folder, "run", config)) {
      agent.feed("1\n2\n3\n4.5\n");
      Waiting.until(
          "a window",
          () ->
              Outcome.ofAgent("status", config)
                  .out()
                  .matches("(?s).*4 seen.*1 window taken, 0 waiting.*"));
      List<Json> parts = Outcome.ofAgent("status", config, "--json").results();
      assertThat(parts.get(0).real("last_value")).isEqualTo(4.5);
      assertThat(parts.get(1).whole("budget_spent_bytes"))
          .isEqualTo(Files.size(folder.resolve("got")));
      assertThat(
              PosixFilePermissions.toString(Files.getPosixFilePermissions(state.resolve("status"))))
          .isEqualTo("rwx------");

      Files.createFile(folder.resolve("down"));
      agent.feed("5\n6\n");
      Waiting.until("the failure", () -> Outcome.ofAgent("status", config).status() == 1);
      assertThat(Outcome.ofAgent("status", config).out())
          .contains(
              "ok    stream a: 6, ", "FAIL  output exec", "1 waiting", "of 1 MB in 1d", "status 1");
    }
    Outcome.ofAgent("status", config).assertRefused(3, "no agent runs");
  }
}
