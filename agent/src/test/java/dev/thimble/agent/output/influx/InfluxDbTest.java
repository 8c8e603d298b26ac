package dev.thimble.agent.output.influx;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.thimble.agent.output.Fixtures;
import dev.thimble.agent.output.Output;
import dev.thimble.agent.store.spool.SpoolTest;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.Clock;
import dev.thimble.agent.testing.AgentProcess;
import dev.thimble.agent.testing.InfluxServer;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.agent.testing.Sampled;
import dev.thimble.agent.testing.Tool;
import dev.thimble.agent.testing.Waiting;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Against InfluxDB itself, queried back. */
@Tag("system")
class InfluxDbTest {
  private static final int KILLS = 20;
  private static final int WINDOW = 2;

  @TempDir Path folder;
  private long written;

  @Test
  void theDatabaseHasTheNumbersOfThePublishedWindows() throws Exception {
    try (InfluxServer influx = new InfluxServer(folder, "auth-enabled = true")) {
      influx.addAdmin("ann", "s3cret");
      String output =
          "url = '"
              + influx.writeUrl("a")
              + "'\nuser = 'ann'\npassword_file = '"
              + folder.resolve("password")
              + "'\n";
      Inputs.write(folder.resolve("password"), "s3cret-not");
      assertThat(check(output).out()).contains("HTTP 401", "the password").doesNotContain("s3cret");
      Inputs.write(folder.resolve("password"), "s3cret");
      assertThat(check(output).out()).contains("HTTP 404", "create the database");
      influx.query("", "CREATE DATABASE a");
      assertThat(check(output).out()).contains("takes writes");
      assertThat(check(output.replace("?db=a", "")).out()).contains("database is required");

      Path config =
          config(
              "",
              "source = 'stdin'\nwindow = 3\nquantile = 0.999",
              output + "[[output]]\ntype = 'stdout'");
      List<Json> windows;
      try (AgentProcess agent = new AgentProcess(folder, "run", config)) {
        windows =
            agent.feed("1\n2\n3\n-0.5\n21.37\n1e30\n4.9e-324\n1e-7\n-1e150\n").finish().results();
      }
      List<Json> points = new ArrayList<>(influx.query("a", "SELECT * FROM thimble"));
      assertThat(points).hasSize(3);
      for (Json window : windows) {
        Json point =
            points.stream()
                .filter(each -> each.real("min") == window.real("min"))
                .findFirst()
                .orElseThrow();
        Json stats = window.get("stats");
        assertThat(Stream.of("seen", "max", "mean", "stddev", "p50", "p99_9").map(point::real))
            .containsExactly(
                3.0,
                window.real("max"),
                stats.real("mean"),
                stats.real("stddev"),
                stats.get("quantiles").get("0.5").real("estimate"),
                stats.get("quantiles").get("0.999").real("estimate"));
        assertThat(point.whole("time") / 1_000_000)
            .isEqualTo(Instant.parse(window.text("end")).toEpochMilli());
      }
    }
  }

  @Test
  void namesStayTextAndARefusedLineBlocksNoOther() throws Exception {
    Map<String, String> tags =
        new HashMap<>(
            Map.of(
                "a\nb seen=1i",
                "a%0Ab seen=1i",
                "a%0Ab seen=1i",
                "a%250Ab seen=1i",
                "a\\",
                "a%5C",
                "a\\,b\\\\=",
                "a%5C,b%5C%5C=",
                Label.NULL_KEY,
                "(other)",
                "(other)",
                "((other))"));
    List.of("a b,c=d", "\"a\" 'b'", "+/#*", "50%", "C:\\temp", "é\uD83C\uDF31", " ")
        .forEach(key -> tags.put(key, key));
    Summary one = Sampled.by(List.of()).of("1\n", 1);
    Summary now = one.withLabel(one.label().withSpan(0, Clock.SYSTEM.wall(), true));
    List<Report> results = new ArrayList<>();
    tags.keySet()
        .forEach(
            key -> results.add(Fixtures.result(now, "run-" + results.size(), "s", "c d", key)));
    results.add(Fixtures.result(Fixtures.empty(), "run-97", "empty", null, null));
    results.add(Fixtures.result(now, "run-98", "long", null, "k".repeat(1 << 20)));
    // Older than the database keeps.
    results.add(
        3, Fixtures.report(one.withLabel(one.label().withSpan(0, 1, true)), "run-99", "old"));
    try (InfluxServer influx = new InfluxServer(folder, "")) {
      influx.query("", "CREATE DATABASE a WITH DURATION 1d");
      Output output = Fixtures.open("influx", "url = '" + influx.writeUrl("a") + "'", folder);
      output.publish(results);
      assertThatThrownBy(output::close).hasMessageContaining("refused 1 window");
      assertThat(
              influx.query("a", "SELECT * FROM thimble WHERE stream = 's' AND \"column\" = 'c d'"))
          .map(point -> point.text("key"))
          .containsExactlyInAnyOrderElementsOf(tags.values());
      assertThat(influx.query("a", "SELECT * FROM thimble WHERE stream != 's'"))
          .map(point -> point.text("stream") + point.whole("seen"))
          .containsExactlyInAnyOrder("empty0", "long1");
    }
  }

  @Test
  void tlsChecksTheAuthorityAndTheHostName() throws Exception {
    Tool.run(
        folder,
        "openssl req -x509 -nodes -days 2 -newkey rsa:2048 -subj /CN=db -addext subjectAltName=DNS:localhost -keyout db.key -out db.pem",
        "");
    String tls = "https-enabled = true\nhttps-certificate = 'db.pem'\nhttps-private-key = 'db.key'";
    try (InfluxServer influx = new InfluxServer(folder, tls)) {
      String url =
          "url = '" + influx.writeUrl("a").replace("http://127.0.0.1", "https://localhost") + "'\n";
      String trust = "ca_file = '" + folder.resolve("db.pem") + "'";
      assertThat(check(url + trust).out()).contains("database not found");
      assertThat(check(url).out()).contains("not from a trusted authority");
      assertThat(check(url.replace("localhost", "127.0.0.1") + trust).out())
          .contains("does not fit this host name");
      assertThat(check(url.replace("https", "http")).out()).contains("https://");
    }
  }

  @Test
  void withBothKilledOverAndOverEveryWindowIsInTheDatabaseOnce() throws Exception {
    try (InfluxServer influx = new InfluxServer(folder, "")) {
      influx.query("", "CREATE DATABASE a");
      Path config =
          config(
              "state = 'state'",
              "source = 'file:readings'\nsize = 2\nwindow = " + WINDOW,
              "url = '" + influx.writeUrl("a") + "'");
      for (int round = 0; round < KILLS; round++) {
        long before = count(influx);
        append(41);
        try (AgentProcess agent = new AgentProcess(folder, "run", config)) {
          Waiting.until(
              "a window in round " + round, () -> count(influx) > before || !agent.isAlive());
          append(60 + round);
          long spooled = SpoolTest.bytesIn(folder.resolve("state/influx.spool"));
          influx.close();
          if (round % 2 == 1) {
            append(30);
            Waiting.until(
                "the spool",
                () -> SpoolTest.bytesIn(folder.resolve("state/influx.spool")) != spooled);
          }
        }
        influx.start();
      }
      append(2 * WINDOW - written % WINDOW);
      try (AgentProcess agent = new AgentProcess(folder, "run", config)) {
        Waiting.until(
            "the last reading",
            () -> !influx.query("a", "SELECT seen FROM thimble WHERE max = " + written).isEmpty());
        assertThat(agent.terminate().status()).as(agent.err()).isZero();
      }
      List<Json> points = influx.query("a", "SELECT * FROM thimble WHERE seen > 0");
      // Readings count up, so a window holds those from its min to its max.
      assertThat(
              points.stream()
                  .flatMapToLong(
                      point -> LongStream.rangeClosed(point.whole("min"), point.whole("max")))
                  .sorted()
                  .toArray())
          .isEqualTo(LongStream.rangeClosed(1, written).toArray());
      assertThat(points.stream().map(point -> point.whole("time") / 1_000_000).distinct().count())
          .as("milliseconds")
          .isLessThan(points.size());
    }
  }

  private static long count(InfluxServer influx) throws IOException {
    return influx.query("a", "SELECT count(seen) FROM thimble").stream()
        .mapToLong(row -> row.whole("count"))
        .sum();
  }

  private void append(long count) throws IOException {
    Files.writeString(
        folder.resolve("readings"),
        Inputs.numbers(written + 1, written + count),
        StandardOpenOption.CREATE,
        StandardOpenOption.APPEND);
    written += count;
  }

  private Outcome check(String output) {
    return Outcome.ofAgent("check", config("", "source = 'kernel:load'", output));
  }

  private Path config(String top, String stream, String output) {
    String toml = "entropy = 'os'\n%s\n[[stream]]\n%s\n[[output]]\ntype = 'influx'\n%s\n";
    return Inputs.write(folder.resolve("a.toml"), toml.formatted(top, stream, output));
  }
}
