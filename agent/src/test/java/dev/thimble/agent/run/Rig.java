package dev.thimble.agent.run;

import dev.thimble.agent.config.Config;
import dev.thimble.agent.config.Configs;
import dev.thimble.agent.config.OutputConfig;
import dev.thimble.agent.config.StreamConfig;
import dev.thimble.agent.output.Output;
import dev.thimble.agent.output.OutputContext;
import dev.thimble.agent.output.OutputPlan;
import dev.thimble.agent.summary.json.ResultJson;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.Clock;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.settings.TomlFile;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Waiting;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;

/**
 * The agent on fed sources and a clock that a test moves, with one more output that it can read.
 */
final class Rig implements Clock, OutputPlan, Output {
  static final long NOON = 1_700_049_600_000_000_000L;

  final List<FedSource> sources = new ArrayList<>();
  final List<Json> published = new CopyOnWriteArrayList<>();
  volatile long monotonic = 5_000;
  volatile long wallOffset = NOON - monotonic;
  volatile String boot = "first";
  volatile boolean outputIsDown;
  volatile boolean clockIsSet = true;
  long bufferBytes = OutputConfig.DEFAULT_BUFFER;
  Agent agent;
  private FutureTask<Void> running;

  /** Every {@code [[stream]]} gets a fed source. */
  Rig start(String toml) throws Exception {
    Config read =
        Configs.of(
            TomlFile.parse(
                toml.replace("[[stream]]", "[[stream]]\nsource = \"kernel:load\""), "rig.toml"),
            Configs.SYSFS);
    List<StreamConfig> streams = new ArrayList<>();
    for (StreamConfig stream : read.streams()) {
      FedSource source = new FedSource();
      sources.add(source);
      streams.add(stream.withSource(source));
    }
    List<OutputConfig> outputs = new ArrayList<>(read.outputs());
    outputs.add(new OutputConfig("rig", this, List.of(), bufferBytes));
    Config config = new Config("board", read.state(), read.checkpointNanos(), streams, outputs);
    agent = new Agent(config, new PrintWriter(Writer.nullWriter()), this);
    running =
        new FutureTask<>(
            () -> {
              agent.run(Long.MAX_VALUE);
              return null;
            });
    new Thread(running).start();
    Waiting.until(
        "the start",
        () ->
            running.isDone()
                || agent.streams().stream().filter(stream -> stream.up()).count()
                    == streams.size());
    return this;
  }

  /** Feeds a stream, and waits until it has dealt with every reading. */
  Rig feed(int stream, long first, long last) throws Exception {
    long expected = handled(stream) + last - first + 1;
    sources.get(stream).feed(first, last);
    Waiting.until("the readings", () -> running.isDone() || handled(stream) >= expected);
    return this;
  }

  void pass(long seconds) {
    monotonic += TimeUnit.SECONDS.toNanos(seconds);
  }

  /** As SIGTERM does. Throws what the run does. */
  List<Json> stop() throws Exception {
    agent.stop();
    try {
      running.get(90, TimeUnit.SECONDS);
    } catch (ExecutionException e) {
      throw e.getCause() instanceof Exception cause ? cause : e;
    }
    return published;
  }

  private long handled(int stream) {
    return agent.streams().get(stream).seen() + agent.streams().get(stream).skipped();
  }

  @Override
  public long monotonic() {
    return monotonic;
  }

  @Override
  public long wall() {
    return monotonic + wallOffset;
  }

  @Override
  public boolean isSet() {
    return clockIsSet;
  }

  @Override
  public String boot() {
    return boot;
  }

  @Override
  public Output open(OutputContext context) {
    return this;
  }

  @Override
  public String check(String device) {
    return "read by a test";
  }

  @Override
  public void publish(List<Report> windows) {
    if (outputIsDown) {
      throw new InputException("it is down");
    }
    windows.forEach(window -> published.add(Json.parse(ResultJson.line(window))));
  }
}
