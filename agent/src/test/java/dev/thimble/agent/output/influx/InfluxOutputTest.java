package dev.thimble.agent.output.influx;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import dev.thimble.agent.output.Fixtures;
import dev.thimble.agent.output.Output;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.agent.testing.AgentProcess;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.agent.testing.Ports;
import dev.thimble.agent.testing.Sampled;
import dev.thimble.agent.testing.Waiting;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Against a stand-in, for the answers that a real server gives only in trouble. */
class InfluxOutputTest {
  private static final String TOKEN = "s3cret/token==";

  private record Reply(int status, String body) {}

  @TempDir Path folder;
  private HttpServer server;
  private volatile Function<String, Reply> policy = lines -> new Reply(204, "");
  private final List<String> written = new CopyOnWriteArrayList<>();
  private final List<String> requests = new CopyOnWriteArrayList<>();

  @BeforeEach
  void listen() throws IOException {
    Inputs.write(folder.resolve("token"), TOKEN + "\n");
    server = HttpServer.create(new InetSocketAddress(Ports.LOOPBACK, 0), 0);
    server.createContext(
        "/",
        exchange -> {
          String lines =
              new String(exchange.getRequestBody().readAllBytes(), StandardCharsets.UTF_8);
          requests.add(
              exchange.getRequestURI()
                  + " "
                  + exchange.getRequestHeaders().getFirst("Authorization"));
          Reply reply = policy.apply(lines);
          written.addAll(reply.status() == 204 ? lines.lines().toList() : List.of());
          byte[] body = reply.body().getBytes(StandardCharsets.UTF_8);
          exchange.getResponseHeaders().add("Location", "/elsewhere");
          if (reply.status() == 429 && reply.body().isEmpty()) {
            exchange.getResponseHeaders().add("Retry-After", "2");
          }
          exchange.sendResponseHeaders(reply.status(), body.length == 0 ? -1 : body.length);
          exchange.getResponseBody().write(body);
          exchange.close();
        });
    server.start();
  }

  @AfterEach
  void stopListening() {
    server.stop(0);
  }

  @Test
  void aLineHasTheAnswersAndATimeThatFollowsFromItsId() {
    Summary summary = Sampled.by(List.of()).of("1\n3\n", 1);
    Label label =
        summary.label().withSpan(0, 5_000_000, true).withNames("a b", "c,d=e").withId("f-1");
    Questions questions = Questions.of(Settings.NONE.withAll(Questions.QUANTILE, List.of("0.999")));
    long time = LineProtocol.timeOf(label);
    assertThat(LineProtocol.of(new Report(summary.withLabel(label), questions)))
        .isEqualTo(
            "thimble,device=a\\ b,stream=c\\,d\\=e seen=2i,min=1,max=3,mean=2,stddev=1,sum=4,p50=1,p90=3,p99=3,p99_9=3 "
                + time
                + "\n");
    assertThat(
            LongStream.rangeClosed(1, 100_000)
                .map(n -> LineProtocol.timeOf(label.withId("f-" + n)))
                .filter(each -> each / 1_000_000 == 5)
                .distinct()
                .count())
        .isEqualTo(100_000);
    assertThat(LineProtocol.timeOf(label.withId("e-1"))).isNotEqualTo(time);
  }

  @Test
  void aFractionIsAPointOfItsOwnAndLevelsHaveTheirLeq() {
    Sampled levels = Sampled.by(List.of("--unit", "dB", "--fraction", "value>55"));
    assertThat(LineProtocol.of(levels.spec().report(levels.of("60\n60\n60\n-900\n", 1))).lines())
        .satisfiesExactly(
            own -> assertThat(own).contains(",leq=58.75", ",sum=-720,"),
            fraction ->
                assertThat(fraction)
                    .startsWith("thimble_fraction,")
                    .contains(",match=value>55,", " share=0.75 "));
  }

  @Test
  void aBatchIsOneRequestWithTheToken() {
    try (Output output = open()) {
      output.publish(windows(100));
    }
    assertThat(requests).containsExactly("/api/v2/write?org=a&bucket=b Token " + TOKEN);
    assertThat(written).hasSize(100);
  }

  @ParameterizedTest
  @ValueSource(ints = {400, 413, 422})
  void aRefusedLineIsDroppedAndCountedAndTheRestGoOnInOrder(int status) {
    policy =
        lines ->
            lines.contains("key=7,")
                ? new Reply(status, "write buffer error: line protocol parse failed")
                : new Reply(204, "");
    Output output = open();
    output.publish(windows(20));
    assertThatThrownBy(output::close).hasMessage("output influx: the server refused 1 window");
    assertThat(output.droppedWindows()).isEqualTo(1);
    assertThat(written)
        .isEqualTo(
            windows(20).stream()
                .map(window -> LineProtocol.of(window).strip())
                .filter(line -> !line.contains("key=7,"))
                .toList());
  }

  @ParameterizedTest
  @ValueSource(ints = {307, 400, 401, 403, 404, 422, 429, 503})
  void aFaultOfTheUrlOrTheServerKeepsTheWindows(int status) throws Exception {
    policy =
        lines ->
            new Reply(status, lines.isEmpty() ? "was empty" : "write buffer error: error from wal");
    try (Output output = open()) {
      output.publish(windows(3));
      Waiting.until("the spool", () -> output.spooledWindows() == 3);
      policy = lines -> new Reply(204, "");
      Waiting.until("a retry", () -> output.spooledWindows() == 0);
    }
    assertThat(written).hasSize(3);
    assertThat(requests).noneMatch(request -> request.contains("elsewhere"));
  }

  @Test
  void retryAfterIsObeyed() throws Exception {
    List<Long> times = new CopyOnWriteArrayList<>();
    policy = lines -> new Reply(times.add(System.nanoTime()) && times.size() == 1 ? 429 : 204, "");
    try (Output output = open()) {
      output.publish(windows(1));
      Waiting.until("the line", () -> written.size() == 1);
    }
    assertThat(times.get(1) - times.get(0)).isGreaterThan(2_000_000_000L);
  }

  @Test
  void theTokenStaysOutOfTheLogEvenIfTheServerQuotesIt() throws Exception {
    policy = lines -> new Reply(401, "bad header\nToken " + TOKEN);
    assertThat(check().out()).contains("HTTP 401", "check the token").doesNotContain("s3cret");
    try (AgentProcess agent = new AgentProcess(folder, "run", config("stdin"))) {
      agent.feed("1\n").finish().assertRefused(1, "HTTP 401", "lost 1 window");
      assertThat(agent.err()).doesNotContain("s3cret");
    }
    Inputs.write(folder.resolve("token"), "s3cret€");
    assertThat(check().out()).contains("one line of ASCII").doesNotContain("s3cret");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{\"code\":\"invalid\",\"message\":\"writing requires points\"}",
        "incoming write was empty"
      })
  void checkPassesWhereOnlyItsEmptyWriteIsRefused(String objection) {
    policy = lines -> new Reply(400, objection);
    assertThat(check().out()).contains("takes writes; only https:// would hide the login");
  }

  private Outcome check() {
    return Outcome.ofAgent("check", config("kernel:load"));
  }

  private Path config(String source) {
    return Inputs.write(
        folder.resolve("a.toml"),
        "[[stream]]\nsource = '" + source + "'\n[[output]]\ntype = 'influx'\n" + keys());
  }

  private Output open() {
    return Fixtures.open("influx", keys(), folder);
  }

  private String keys() {
    return "url = 'http://127.0.0.1:%d/api/v2/write?org=a&bucket=b'\ntoken_file = '%s'"
        .formatted(server.getAddress().getPort(), folder.resolve("token"));
  }

  private static List<Report> windows(int count) {
    Summary one = Sampled.by(List.of()).of("1\n", 1);
    Summary timed = one.withLabel(one.label().withSpan(0, 1, true));
    return IntStream.range(0, count)
        .mapToObj(n -> Fixtures.result(timed, "run-" + n, "a", null, "" + n))
        .toList();
  }
}
