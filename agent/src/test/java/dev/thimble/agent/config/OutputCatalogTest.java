package dev.thimble.agent.config;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.net.Endpoint;
import dev.thimble.agent.testing.AgentProcess;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.agent.testing.Ports;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class OutputCatalogTest {
  private static final Map<String, String> ADDRESS_KEYS =
      Map.of(
          "mqtt",
          "url = 'tcp://%s'",
          "influx",
          "url = 'http://%s/write?db=a'",
          "prometheus",
          "listen = '%s'",
          "sflow",
          "collector = '%s'");

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"stdout", "mqtt", "influx", "prometheus", "sflow"})
  void aSourceOrAnOutputThatIsNotConfiguredLoadsNoClasses(String type) throws Exception {
    String address = ADDRESS_KEYS.getOrDefault(type, "").formatted("127.0.0.1:" + Ports.free());
    Inputs.write(
        folder.resolve("a.toml"),
        "state = 's'\n[[stream]]\nsource = 'stdin'\n[[output]]\ntype = '" + type + "'\n" + address);
    Map<String, String> logging = Map.of("JAVA_TOOL_OPTIONS", "-Xlog:class+load:file=classes");
    try (AgentProcess agent = new AgentProcess(folder, logging, "run", "a.toml")) {
      assertThat(agent.feed(Inputs.capture(5)).finish().status()).as(agent.err()).isZero();
    }
    String loaded = Files.readString(folder.resolve("classes"));
    for (String other : List.of("file", "mqtt", "influx", "prometheus", "sflow")) {
      assertThat(loaded.contains("agent.output." + other + "."))
          .as(other)
          .isEqualTo(other.equals(type));
    }
    assertThat(
            loaded
                .lines()
                .filter(line -> line.matches(".* dev\\.thimble\\.agent\\.source\\.[a-z]+\\..*")))
        .as("sources besides stdin, and the type that run tests each for")
        .allMatch(line -> line.contains(".PolledSource "));
    assertThat(loaded.contains(".HomeAssistant ")).as("Home Assistant").isFalse();
    assertThat(loaded.contains(".output.forward."))
        .isEqualTo(type.equals("mqtt") || type.equals("influx"));
    assertThat(loaded.contains(" sun.security.ssl.")).as("TLS").isFalse();
    assertThat(loaded.contains(" org.eclipse.paho.") && !type.equals("mqtt")).as("Paho").isFalse();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          mqtt       | topic = 'a'                                | url: it is missing
          mqtt       | url = 'tcp://ann:s3cret@127.0.0.1'         | url: it must hold no user or password
          mqtt       | url = 'tcp://127.0.0.1/?password=s3cret'   | url: it needs a host and a port
          mqtt       | url = 'ann:s3cret'                         | url: it must start with tcp://
          mqtt       | url = 'tcp://127.0.0.1:65536'              | url: its port must be from 1 to 65535
          mqtt       | password = 's3cret'                        | give password_file or password_env
          mqtt       | password_env = 's3cret'                    | user: a password needs one
          mqtt       | user = 'a'; user_env = 'B'                 | user: give only one
          mqtt       | url = 'tcp://127.0.0.1'; ca_file = 'a'     | ca_file: it is for TLS
          mqtt       | url = 'ssl://127.0.0.1'; key_file = 'a'    | give cert_file and key_file
          mqtt       | topic = 'a/#'                              | topic: + and # are for subscribers
          mqtt       | topic = 'a/{devise}'                       | topic: no placeholder {devise}
          mqtt       | topic = "a\\u0000"                         | topic: it must be one short line
          mqtt       | topic = 'a'; status_topic = 'a'            | status_topic: it must differ
          mqtt       | status_topic = 'a/{stream}'                | it has no {stream}
          mqtt       | spool = 10                                 | spool: must be from 1024
          mqtt       | payload = 'small'                          | payload
          mqtt       | max_bytes = 10                             | max_bytes: must be from 128
          mqtt       | discovery_prefix = 'a'                     | it is for home_assistant = true
          influx     | spool = '1MiB'                             | url: it is missing
          influx     | url = 'http://a:s3cret@127.0.0.1/write'    | url: it must hold no password
          influx     | url = 'http://127.0.0.1/write?p=s3cret'    | url: it must hold no password
          influx     | url = 'http://127.0.0.1/w?b=s3cret x'      | with %20 for a space
          influx     | url = 'http://127.0.0.1:8086'              | it must be the whole write URL
          influx     | url = 'http://127.0.0.1/w?precision=s'     | leave out precision
          influx     | token = 's3cret'                           | give token_file or token_env
          influx     | token_env = 'A'; user = 'b'                | a token or a user, not both
          prometheus | listen = 0                                 | listen: its port must be from 1
          prometheus | listen = -1                                | listen: it needs a host and a port
          prometheus | listen = '::1'                             | or [::1]:9464
          sflow      | header_bytes = 64                          | collector: it is missing
          sflow      | agent_address = 'board'                    | is no IPv4 or IPv6 address
          sflow      | collector = 6343                           | add a stream with source = "packets:
          sflow      | streams = 'kernel:load'                    | "kernel:load" has none
          """)
  void aBadKeyIsExplainedWithoutItsSecret(String type, String keys, String fault) {
    Outcome outcome = run("source = 'kernel:load'", "type = '" + type + "'; " + keys);
    outcome.assertRefused(2, "a.toml:", fault);
    assertThat(outcome.err()).doesNotContain("s3cret");
  }

  @ParameterizedTest
  @ValueSource(strings = {"vitter", "chop", "chop-exact", "weighted", "sliding", "distinct"})
  void sflowRefusesASamplerWhoseItemsCannotShareTheTotal(String sampler) {
    String last = sampler.equals("sliding") ? "; last = 5000" : "";
    run("source = 'stdin'; sampler = '" + sampler + "'" + last, "type = 'sflow'; collector = 6343")
        .assertRefused(2, "frugal, reservoir, skip, heap, fast in place of " + sampler);
  }

  @Test
  void anAddressWithNoHostIsOnLoopback() {
    assertThat(List.of("80", ":80", "127.0.0.1", "127.0.0.1:80"))
        .allSatisfy(text -> assertThat(Endpoint.parse(text, 80)).hasToString("127.0.0.1:80"));
    assertThat(Endpoint.parse("[::1]:81", 80)).isEqualTo(new Endpoint("::1", 81));
    assertThat(Endpoint.parse("my_broker", 80)).isEqualTo(new Endpoint("my_broker", 80));
  }

  private Outcome run(String stream, String output) {
    String toml = "[[stream]]; " + stream + "; [[output]]; " + output;
    return Outcome.ofAgent(
        "run", Inputs.write(folder.resolve("a.toml"), toml.replace("; ", "\n")), "--for", "1ms");
  }
}
