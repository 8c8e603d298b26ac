package dev.thimble.agent.source.sensor;

import static dev.thimble.agent.source.Live.MILLISECOND;
import static dev.thimble.agent.source.Live.await;
import static dev.thimble.agent.source.Live.logOf;
import static dev.thimble.agent.source.Live.meanwhile;
import static dev.thimble.agent.source.Live.take;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.thimble.agent.config.Config;
import dev.thimble.agent.config.Configs;
import dev.thimble.agent.config.StreamConfig;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.output.Status;
import dev.thimble.agent.run.Agent;
import dev.thimble.agent.source.Live;
import dev.thimble.agent.source.LiveSource;
import dev.thimble.agent.support.Clock;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.settings.TomlFile;
import dev.thimble.agent.testing.Json;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Ticks, failures and hangs, on sensors that follow a script, read by the agent. */
@Timeout(60)
class PolledSourceTest {
  private static final long HOUR = 3_600_000 * MILLISECOND;
  private static final long PATIENT = 10_000 * MILLISECOND;

  private final AtomicInteger reads = new AtomicInteger();
  private final CompletableFuture<Double> released = new CompletableFuture<>();
  private volatile boolean replaced;

  private final StringWriter out = new StringWriter();
  private Agent agent;
  private CompletableFuture<Boolean> running;

  private void start(LiveSource... sources) {
    Config read =
        Configs.of(
            TomlFile.parse(
                "seed = 1\n[[stream]]\nsource = 'kernel:load'\nwindow = '1h'\nsize = 64", "a.toml"),
            Configs.SYSFS);
    StreamConfig like = read.streams().get(0);
    List<StreamConfig> streams = new ArrayList<>();
    for (LiveSource source : sources) {
      streams.add(
          new StreamConfig(
              "s" + streams.size(),
              "scripted",
              source,
              like.settings(),
              like.spec(),
              like.rule(),
              like.entropy(),
              null,
              0));
    }
    agent =
        new Agent(
            new Config("board", null, HOUR, streams, read.outputs()),
            new PrintWriter(out),
            Clock.SYSTEM);
    running =
        meanwhile(
            () -> {
              try {
                agent.run(Long.MAX_VALUE);
                return true;
              } catch (InterruptedException e) {
                throw new AssertionError(e);
              }
            });
    await(() -> agent.streams().size() == sources.length);
  }

  private Status.StreamCounts counts(int stream) {
    return agent.streams().get(stream);
  }

  private Json stop() {
    agent.stop();
    running.join();
    return Json.lines(out.toString()).get(0);
  }

  @Test
  void theFirstReadingComesAtOnceAndHasItsUnit() {
    start(source(HOUR, PATIENT, read -> 21.5));
    await(() -> counts(0).seen() == 1);
    assertThat(counts(0).up()).isTrue();
    Json window = stop();
    assertThat(window.real("max")).isEqualTo(21.5);
    assertThat(window.text("unit")).isEqualTo("m");
    assertThat(window.whole("skipped")).isZero();
    assertThat(reads).hasValue(1);
  }

  @Test
  void readingsNeverOutrunTheTicks() {
    long start = System.nanoTime();
    start(source(5 * MILLISECOND, PATIENT, read -> read));
    await(() -> counts(0).seen() >= 21);
    assertThat(System.nanoTime() - start).isGreaterThanOrEqualTo(100 * MILLISECOND);
    stop();
  }

  @Test
  void anOutageIsDownAndCountedAndLoggedOnceForEachCause() {
    IntToDoubleFunction script =
        read -> {
          if (read >= 1 && read <= 4) {
            throw new InputException("unplugged");
          }
          return read == 5 ? Double.NaN : read == 6 ? released.join() : read;
        };
    List<String> log =
        logOf(
            () -> {
              start(source(MILLISECOND, PATIENT, script));
              await(() -> reads.get() == 7);
              assertThat(counts(0).up()).isFalse();
              assertThat(counts(0).failures()).isEqualTo(5);
              released.complete(6.0);
              await(() -> counts(0).seen() > 1);
              assertThat(counts(0).up()).isTrue();
              assertThat(stop().whole("skipped")).isEqualTo(5);
            });
    assertThat(log).hasSize(3);
    assertThat(log.get(0)).startsWith("scripted: unplugged");
    assertThat(log.get(1)).contains("not a finite number");
    assertThat(log.get(2)).contains("works again");
  }

  @Test
  void aHungSensorHoldsTwoThreadsAtMostDelaysNoOtherAndRecovers() {
    LiveSource hanging = source(MILLISECOND, 100 * MILLISECOND, read -> released.join());
    start(hanging, new PolledSource("sound", new Steady(), MILLISECOND));
    await(() -> counts(0).skipped() > 500 && reads.get() >= 2 && counts(1).seen() > 100);
    assertThatThrownBy(() -> Live.check(hanging)).hasMessageContaining("no answer");
    assertThat(reads).hasValue(2);
    assertThat(counts(0).up()).isFalse();
    released.complete(7.0);
    await(() -> counts(0).seen() > 0);
    stop();
  }

  @Test
  void sensorsGoOnWhileOthersHangWithinTheirPatience() {
    LiveSource[] sources = new LiveSource[6];
    Arrays.setAll(sources, i -> source(MILLISECOND, HOUR, read -> released.join()));
    sources[5] = new PolledSource("sound", new Steady(), MILLISECOND);
    start(sources);
    await(() -> reads.get() == 5 && counts(5).seen() > 100);
    assertThat(stop().whole("skipped")).as("a stop does not wait for a hung read").isZero();
    released.complete(0.0);
  }

  @Test
  void aReplacedDeviceIsReadThoughTheOldOneHangsForEver() {
    start(source(MILLISECOND, 100 * MILLISECOND, read -> replaced ? 3 : released.join()));
    await(() -> counts(0).skipped() > 300);
    replaced = true;
    await(() -> counts(0).seen() > 0);
    assertThat(stop().real("max")).isEqualTo(3);
    released.complete(0.0);
  }

  @Test
  void threadsDoNotGrowWithTheSensors() {
    LiveSource[] sources = new LiveSource[200];
    Arrays.setAll(sources, i -> new PolledSource("sound", new Steady(), 50 * MILLISECOND));
    int before = Thread.activeCount();
    start(sources);
    await(() -> agent.streams().stream().allMatch(stream -> stream.seen() > 3));
    assertThat(Thread.activeCount() - before).isLessThan(40);
    stop();
  }

  private static final class Steady implements Sensor, Probe {
    @Override
    public String quantity() {
      return "level";
    }

    @Override
    public String unit() {
      return "";
    }

    @Override
    public Probe newProbe() {
      return this;
    }

    @Override
    public double read() {
      return 1;
    }

    @Override
    public void disconnect() {}
  }

  @Test
  void aReadingsRecordIsARowOfCsv() {
    try (EventReader reader = source(HOUR, PATIENT, read -> -10.125).open()) {
      take(reader, 1);
      byte[] record = new byte[1 + reader.recordLength()];
      reader.copyRecord(record, 1);
      assertThat(reader.recordHeader()).asString(UTF_8).isEqualTo("time,level\n");
      assertThat(record).asString(UTF_8).isEqualTo("\0" + reader.time() / 1_000_000 + ",-10.125");
    }
  }

  private LiveSource source(long period, long patience, IntToDoubleFunction script) {
    return new PolledSource("scripted", new Scripted(patience, script), period);
  }

  private final class Scripted implements Sensor, Probe {
    private final long patience;
    private final IntToDoubleFunction script;

    Scripted(long patience, IntToDoubleFunction script) {
      this.patience = patience;
      this.script = script;
    }

    @Override
    public String quantity() {
      return "level";
    }

    @Override
    public String unit() {
      return "m";
    }

    @Override
    public long patienceNanos() {
      return patience;
    }

    @Override
    public Probe newProbe() {
      return this;
    }

    @Override
    public double read() {
      return script.applyAsDouble(reads.getAndIncrement());
    }

    @Override
    public boolean isStale() {
      return replaced;
    }

    @Override
    public void disconnect() {}
  }
}
