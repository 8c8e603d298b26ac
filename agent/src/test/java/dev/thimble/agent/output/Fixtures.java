package dev.thimble.agent.output;

import dev.thimble.agent.config.OutputCatalog;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.statistic.Stats;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.Tally;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.Clock;
import dev.thimble.agent.support.FaultLog;
import dev.thimble.agent.support.settings.Keys;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.agent.support.settings.TomlFile;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Ports;
import dev.thimble.agent.testing.Sampled;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.agent.window.spec.WindowRule;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What the tests of the network outputs share. */
public final class Fixtures {
  /** A name with all that could be taken for syntax, and the same in TOML. */
  public static final String ODD_NAME = "$a/b+#\"'\\\n\0%{stream}é\uD83C\uDF31";

  public static final String ODD_TOML = "\"$a/b+#\\\"'\\\\\\n\\u0000%{stream}é\uD83C\uDF31\"";

  private static final Summary READINGS =
      Sampled.by(List.of("--size", "3")).of(Inputs.numbers(1, 100), 1);

  /** The streams "soil", of hours, and "counted", of ten events. */
  public static final class Sources implements Status {
    public volatile boolean up = true;

    @Override
    public List<StreamCounts> streams() {
      return up
          ? List.of()
          : Stream.of("soil", "counted")
              .map(
                  name ->
                      new StreamCounts(
                          name, false, 0, 0, 0, 0, 0, 0, 0, "", 0, 0, FaultLog.Health.WELL))
              .toList();
    }

    @Override
    public List<OutputCounts> outputs() {
      return List.of();
    }
  }

  /** A clock that moves only when it is told to. */
  public static final class SetClock implements Clock {
    private long nanos;

    public void pass(long seconds) {
      nanos += TimeUnit.SECONDS.toNanos(seconds);
    }

    @Override
    public long monotonic() {
      return nanos;
    }

    @Override
    public long wall() {
      return nanos;
    }

    @Override
    public String boot() {
      return "";
    }
  }

  private Fixtures() {}

  /** Opens an output by itself, for the device "board". */
  public static Output open(String type, String toml, Path state) {
    return open(type, toml, state, new Sources());
  }

  public static Output open(String type, String toml, Path state, Sources sources) {
    Keys keys = TomlFile.parse(toml, "test.toml");
    OutputPlan plan = OutputCatalog.plan(type, keys);
    keys.refuseOthers();
    keys.throwFaults();
    return plan.open(context(type, state, sources));
  }

  public static OutputContext context(String name, Path state, Sources sources) {
    List<StreamInfo> streams =
        List.of(
            new StreamInfo(
                "soil", SampleSpec.of(Settings.NONE), null, WindowRule.WINDOW.parse("1h"), false),
            new StreamInfo(
                "counted",
                SampleSpec.of(Settings.NONE),
                null,
                WindowRule.WINDOW.parse("10"),
                false));
    return new OutputContext(
        name, "board", state, new PrintWriter(Writer.nullWriter()), sources, streams);
  }

  /** A window in which nothing was seen. */
  public static Summary empty() {
    return new Summary(
        READINGS.label(),
        READINGS.design(),
        Tally.of(0, 0, 0, null, null),
        Stats.NONE,
        new Items(0));
  }

  /** Windows of one size, with the ids run-first to run-last. */
  public static List<Report> windows(int first, int last) {
    return ids(first, last).stream().map(id -> report(READINGS, id, "soil")).toList();
  }

  public static List<String> ids(int first, int last) {
    return IntStream.rangeClosed(first, last).mapToObj("run-%04d"::formatted).toList();
  }

  public static Report report(Summary summary, String id, String stream) {
    return new Report(
        summary.withLabel(summary.label().withId(id).withNames("board", stream)), Questions.USUAL);
  }

  /** A result of a stream with columns or keys. */
  public static Report result(
      Summary summary, String id, String stream, String column, String key) {
    return report(
        summary.withLabel(summary.label().with(Label.Tag.COLUMN, column).with(Label.Tag.KEY, key)),
        id,
        stream);
  }

  /** The whole answer to an HTTP request. */
  public static String ask(int port, String request) throws IOException {
    try (Socket socket = new Socket(Ports.LOOPBACK, port)) {
      socket.setSoTimeout(90_000);
      socket.getOutputStream().write(request.getBytes(StandardCharsets.UTF_8));
      return new String(socket.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    }
  }

  /** The page of metrics, or nothing while nobody listens. */
  public static String scrape(int port) throws IOException {
    return Ports.isListening(port)
        ? ask(port, "GET /metrics HTTP/1.1\r\nHost: a\r\n\r\n").split("\r\n\r\n", 2)[1]
        : "";
  }

  /** The value on the first line that starts so, or NaN. */
  public static double metric(String page, String start) {
    return page.lines()
        .filter(line -> line.startsWith(start))
        .map(line -> Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1)))
        .findFirst()
        .orElse(Double.NaN);
  }
}
