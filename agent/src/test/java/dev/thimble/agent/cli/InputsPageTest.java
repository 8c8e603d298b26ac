package dev.thimble.agent.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.testing.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The table that opens the manual's page on inputs tells the truth. */
class InputsPageTest {
  private static final Pattern WORD = Pattern.compile("'([^']*)'|(\\S+)");

  static List<String> rows() throws IOException {
    return Files.readAllLines(Path.of("docs/inputs.md")).stream()
        .dropWhile(line -> !line.startsWith("|---"))
        .skip(1)
        .takeWhile(line -> line.startsWith("|"))
        .toList();
  }

  @ParameterizedTest
  @MethodSource("rows")
  void theFlagsReadTheLines(String row, @TempDir Path folder) throws IOException {
    String[] cells = row.replace("`", "").split("\\|", -1);
    Path log =
        Files.writeString(folder.resolve("log"), cells[2].strip().replace("<br>", "\n") + "\n");
    List<Object> args = new ArrayList<>(List.of("sample", log, "--json", "--seed", 1));
    WORD.matcher(cells[3])
        .results()
        .forEach(word -> args.add(word.group(word.group(1) == null ? 2 : 1)));
    assertThat(Outcome.withLog(args.toArray()).result().real("min"))
        .isEqualTo(Double.parseDouble(cells[4]));
  }
}
