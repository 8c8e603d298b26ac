package dev.thimble.sim.replay;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.testing.ManualPage;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The commands of the manual's pages about replays, and the results that they show. */
@Tag("system")
class ReplayPagesTest {
  private static final Pattern OUTPUT =
      Pattern.compile("^```text\n(.*?)^```", Pattern.DOTALL | Pattern.MULTILINE);

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"recipe-budget.md", "synth.md"})
  void thePagePrintsWhatItShows(String name) throws Exception {
    Path page = Path.of("docs", name);
    List<String> shown =
        OUTPUT.matcher(Files.readString(page)).results().map(block -> block.group(1)).toList();
    assertThat(shown).isNotEmpty();
    assertThat(ManualPage.run(page, folder)).containsSubsequence(shown);
  }
}
