package dev.thimble.agent.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.source.Live;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** {@code inspect}, and the answers for a folder of layouts. */
class InspectTest {
  private record Run(int status, String out, String err) {
    static Run of(List<String> words) {
      StringWriter out = new StringWriter();
      StringWriter err = new StringWriter();
      int[] status = new int[1];
      List<String> log =
          Live.logOf(
              () ->
                  status[0] =
                      AgentMain.run(
                          new PrintWriter(out, true),
                          new PrintWriter(err, true),
                          words.toArray(String[]::new)));
      return new Run(status[0], out.toString(), err + String.join("\n", log));
    }

    double number(String key) {
      Matcher found = Pattern.compile("\"" + Pattern.quote(key) + "\":([-+.\\dEe]+)").matcher(out);
      assertThat(found.find()).as(out).isTrue();
      return Double.parseDouble(found.group(1));
    }
  }

  @Test
  void saysHowAFileIsRead(@TempDir Path folder) throws IOException {
    String file =
        Files.writeString(
                folder.resolve("shed.csv"),
                "Shed\nZeit;Nr;Temp (C)\n13.03.2024 10:00;1;21,5\n13.03.2024 10:01;2;NA\n13.03.2024 10:02;3;22,5\n")
            .toString();
    assertThat(Run.of(List.of("inspect", file)).out)
        .containsSubsequence(
            "2 events, 1 skipped, from 2024-03-13T10:00:00 to 2024-03-13T10:02:00",
            "semicolon",
            "Zeit",
            "time",
            "Nr",
            "counter",
            "Temp (C)",
            "value",
            "21,5, NA",
            "above the first row; line 1: Shed",
            "no reading in column Temp (C); line 4",
            "--syntax table --delimiter semicolon --header 2 --first-row 3 --column 'Temp (C)' --decimal comma --time-column Zeit --date-order dmy");
    assertThat(Run.of(List.of("inspect", file, "--json")).out)
        .contains(
            "{\"name\":\"Temp (C)\",\"role\":\"value\",\"unit\":\"C\"",
            "\"flags\":[\"--syntax\",\"table\",");
  }

  @Test
  void checkDescribesALiveSourceAndRunGivesEachColumnItsUnit(@TempDir Path folder)
      throws IOException {
    String stream =
        "[[stream]]\nsource = \"exec\"\ncommand = [\"echo\", \"temp=215 hum=40\"]\nevery = \"100ms\"\ncolumn = [\"temp\", \"hum\"]\nunit = { temp = \"C\", hum = \"%\" }\nscale = { temp = 0.1 }\n";
    String config = Files.writeString(folder.resolve("c.toml"), stream).toString();
    assertThat(Run.of(List.of("check", config)).out)
        .containsSubsequence(
            "temp 215\n", "named readings", "hum", "--syntax named --column temp --column hum");
    assertThat(Run.of(List.of("run", config, "--json", "--for", "1s")).out.lines())
        .anyMatch(line -> line.contains("\"unit\":\"C\"") && line.contains("\"max\":21.5"))
        .anyMatch(line -> line.contains("\"unit\":\"%\"") && line.contains("\"max\":40"));
  }

  @TestFactory
  @EnabledIfSystemProperty(named = "thimble.data", matches = ".+")
  Stream<DynamicTest> everyLayoutGivesItsListedAnswer() throws IOException {
    Path folder = Path.of(System.getProperty("thimble.data"), "layouts");
    return Files.readAllLines(folder.resolve("answers.tsv")).stream()
        .skip(1)
        .map(line -> line.split("\t", -1))
        .map(row -> DynamicTest.dynamicTest(row[0] + row[1], () -> check(folder, row)));
  }

  private static void check(Path folder, String[] row) {
    List<String> words =
        new ArrayList<>(
            List.of("sample", folder.resolve(row[0]).toString(), "--json", "--seed", "1"));
    Pattern.compile("\"([^\"]*)\"")
        .matcher(row[1])
        .results()
        .forEach(flag -> words.add(flag.group(1)));
    Run run = Run.of(words);
    if (row[6].equals("warned")) {
      assertThat(run.err).containsAnyOf("thimble-agent sample", "the columns are");
    } else {
      assertThat(run.status).as(run.err).isZero();
      assertThat(Stream.of("seen", "min", "0.5", "max").map(run::number))
          .as(row[0] + row[1])
          .containsExactlyElementsOf(Stream.of(row).skip(2).limit(4).map(Double::valueOf).toList());
    }
  }
}
