package dev.thimble.agent.output.mqtt;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.output.Fixtures;
import dev.thimble.agent.testing.AgentProcess;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.MqttPeer;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.agent.testing.Ports;
import dev.thimble.agent.testing.Tool;
import dev.thimble.agent.testing.Waiting;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** TLS and passwords, against a Mosquitto whose certificate is for "localhost" alone. */
@Tag("system")
class MosquittoTest {
  private static final int PLAIN = Ports.free();
  private static final int TLS = Ports.free();
  private static final int MUTUAL = Ports.free();
  private static final String NEW_KEY = "openssl req -x509 -nodes -days 2 -newkey ";
  private static final String CURVE = "ec -pkeyopt ec_paramgen_curve:P-256";
  private static final String SIGNED =
      " -CA ca.pem -CAkey ca.key -addext basicConstraints=CA:FALSE";

  @TempDir static Path folder;
  private static Tool broker;

  @BeforeAll
  static void startBroker() throws Exception {
    for (String command :
        List.of(
            NEW_KEY + CURVE + " -subj /CN=ca -keyout ca.key -out ca.pem",
            NEW_KEY + CURVE + " -subj /CN=other -keyout other.key -out other.pem",
            NEW_KEY + CURVE + " -subj /CN=ec -keyout ec.key -out ec.pem" + SIGNED,
            NEW_KEY + "rsa:2048 -subj /CN=rsa -keyout rsa.key -out rsa.pem" + SIGNED,
            NEW_KEY
                + CURVE
                + " -subj /CN=broker -addext subjectAltName=DNS:localhost -keyout b.key -out b.pem"
                + SIGNED,
            "openssl pkey -traditional -in rsa.key -out old.key",
            "mosquitto_passwd -b -c passwords ann s3cret")) {
      Tool.run(folder, command, "");
    }
    Inputs.write(folder.resolve("right"), "s3cret\n");
    Inputs.write(folder.resolve("wrong"), "s3cret-not\n");
    String authority = Files.readString(folder.resolve("ca.pem"));
    Inputs.write(folder.resolve("cut.pem"), authority.substring(0, 200));
    Inputs.write(
        folder.resolve("both.pem"),
        (Files.readString(folder.resolve("other.pem")) + "# ours\n" + authority)
            .replace("\n", "\r\n"));
    String secure = " 127.0.0.1\ncafile ca.pem\ncertfile b.pem\nkeyfile b.key\n";
    broker =
        Tool.mosquitto(
            folder,
            PLAIN,
            "allow_anonymous true\npassword_file passwords\n"
                + ("listener " + TLS + secure)
                + ("listener " + MUTUAL + secure + "require_certificate true\n"));
    Waiting.until("the last listener", () -> Ports.isListening(MUTUAL));
  }

  @AfterAll
  static void stopBroker() throws InterruptedException {
    broker.close();
  }

  @Test
  void windowsWithOddNamesArriveOverTlsAndAKillLeavesTheWillRetained() throws Exception {
    String output =
        "url = 'ssl://localhost:%d'\nca_file = 'ca.pem'\nuser = 'ann'\npassword_env = 'WORD'"
            .formatted(TLS);
    Path config = config("device = " + Fixtures.ODD_TOML, "source = 'stdin'\nwindow = 2", output);
    try (MqttPeer windows = new MqttPeer(PLAIN, "thimble/+/+");
        MqttPeer status = new MqttPeer(PLAIN, "thimble-status/+")) {
      try (AgentProcess agent = new AgentProcess(folder, Map.of("WORD", "s3cret"), "run", config)) {
        agent.feed(Inputs.numbers(1, 4));
        Waiting.until("two windows", () -> windows.received.size() == 2);
        assertThat(agent.err()).doesNotContain("s3cret");
      }
      assertThat(windows.payloads())
          .map(Json::parse)
          .allMatch(window -> window.text("device").equals(Fixtures.ODD_NAME))
          .map(window -> window.column("value"))
          .containsExactly(List.of(1L, 2L), List.of(3L, 4L));
      Waiting.until("the will", () -> status.payloads().contains("offline"));
    }
    try (MqttPeer late = new MqttPeer(PLAIN, "thimble-status/+")) {
      Waiting.until("the retained will", () -> late.payloads().equals(List.of("offline")));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ssl://localhost:TLS    | ca_file=ca.pem password_file=right                | lets the agent in
          mqtts://localhost:TLS  | ca_file=both.pem                                  | lets the agent in
          ssl://127.0.0.1:TLS    | ca_file=ca.pem password_file=right                | does not fit this host name
          ssl://localhost:TLS    | ca_file=ca.pem password_file=wrong                | refused the login
          ssl://localhost:TLS    | ca_file=other.pem                                 | not from a trusted authority
          ssl://localhost:TLS    | password_file=right                               | not from a trusted authority
          ssl://localhost:TLS    | ca_file=right                                     | no line -----BEGIN CERTIFICATE
          ssl://localhost:TLS    | ca_file=cut.pem                                   | cut off
          ssl://localhost:TLS    | ca_file=absent                                    | no such file
          tcp://localhost:TLS    | password_file=right                               | does it want ssl://
          ssl://localhost:MUTUAL | ca_file=ca.pem cert_file=ec.pem key_file=ec.key   | lets the agent in
          ssl://localhost:MUTUAL | ca_file=ca.pem cert_file=rsa.pem key_file=rsa.key | lets the agent in
          ssl://localhost:MUTUAL | ca_file=ca.pem cert_file=rsa.pem key_file=old.key | openssl pkey
          ssl://localhost:MUTUAL | ca_file=ca.pem cert_file=rsa.pem key_file=ec.key  | no RSA key
          ssl://localhost:MUTUAL | ca_file=ca.pem                                    | cert_file
          """)
  void checkSaysWhatIsWrong(String url, String files, String finding) {
    String output =
        "user = 'ann'\n".repeat(files.contains("password") ? 1 : 0)
            + ("url = '" + url.replace("TLS", "" + TLS).replace("MUTUAL", "" + MUTUAL) + "'\n")
            + files.replaceAll("=(\\S+) ?", " = '" + folder + "/$1'\n");
    Outcome outcome = Outcome.ofAgent("check", config("", "source = 'kernel:load'", output));
    assertThat(outcome.out() + outcome.err())
        .contains(finding)
        .doesNotContain("s3cret", "Exception");
    assertThat(outcome.status()).isEqualTo(finding.startsWith("lets") ? 0 : 1);
  }

  private static Path config(String top, String stream, String output) {
    String toml = "entropy = 'os'\n%s\n[[stream]]\n%s\n[[output]]\ntype = 'mqtt'\n%s\n";
    return Inputs.write(folder.resolve("a.toml"), toml.formatted(top, stream, output));
  }
}
