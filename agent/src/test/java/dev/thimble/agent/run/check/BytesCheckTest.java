package dev.thimble.agent.run.check;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.config.Configs;
import dev.thimble.agent.output.budget.Budget;
import dev.thimble.agent.support.settings.TomlFile;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Outcome;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BytesCheckTest {
  private static final String SLOW =
      "[[stream]]\nname = 'a'\nsource = 'kernel:load'\nevery = '1m'\n%s\n[[output]]\n%s\n";

  @TempDir Path folder;

  private Outcome check(String stream, String output) {
    return Outcome.ofAgent(
        "check", Inputs.write(folder.resolve("a.toml"), SLOW.formatted(stream, output)));
  }

  private static Matcher find(String pattern, String text) {
    Matcher found = Pattern.compile(pattern).matcher(text);
    assertThat(found.find()).as(text).isTrue();
    return found;
  }

  @Test
  void aSlowSensorIsWarnedOfAndTheAdviceEndsTheWarning() {
    Outcome first = check("window = '1m'", "type = 'stdout'");
    assertThat(first.status()).isZero();
    Matcher advice =
        find(
            "warn  bytes stdout: .* more than the raw readings' 24.5 kB; (window = \\S+) with (fit = \\d+)",
            first.out());
    assertThat(check(advice.group(1), "type = 'stdout'\n" + advice.group(2)).out())
        .contains("ok    bytes stdout: about");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "type = 'stdout'",
        "type = 'file'\npath = 'o'",
        "type = 'exec'\ncommand = 'true'\npayload = 'compact'"
      })
  void aFitThatIsTooSmallIsRefusedWithTheLeast(String output) {
    Outcome refused = check("", output + "\nfit = 40");
    refused.assertRefused(2, "a.toml:", "fit: 40 bytes");
    int least = Integer.parseInt(find("the least is (\\d+)", refused.err()).group(1));
    assertThat(check("", output + "\nfit = " + least).status()).isZero();
    assertThat(check("", output + "\nfit = " + (least - 1)).status()).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "url = 'tcp://127.0.0.1'",
        "url = 'ssl://127.0.0.1'",
        "url = 'tcp://127.0.0.1'\nkeep_alive = '30s'"
      })
  void aBudgetThatCannotPayForTheConnectionIsRefusedWithTheLeast(String keys) {
    String output = "type = 'mqtt'\n" + keys + "\nbudget = ";
    Outcome refused = check("", output + "'5kB/30d'");
    refused.assertRefused(2, "budget: 5kB/30d cannot pay for the connection");
    String least = find("the least is (\"\\S+\")", refused.err()).group(1);
    assertThat(
            Configs.of(TomlFile.parse(SLOW.formatted("", output + least), "a.toml"), folder)
                .outputs())
        .hasSize(1);
    check(
            "",
            output
                + "'"
                + Budget.SETTING.parse(least.replace("\"", "")).bytes() * 49 / 50
                + "/30d'")
        .assertRefused(2, "cannot pay");
  }

  @Test
  void aRecordThatCanNeverFitIsToldOf() {
    String toml =
        "[[stream]]\nsource = 'kernel:load'\nevery = '1ms'\nblock = 1000\nattach = 'highest'\n[[output]]\ntype = 'stdout'\nfit = 1500";
    assertThat(Outcome.ofAgent("check", Inputs.write(folder.resolve("a.toml"), toml)).out())
        .contains("will be attached: one needs a fit of about");
  }
}
