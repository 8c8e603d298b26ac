package dev.thimble.agent.source.sensor;

import static dev.thimble.agent.source.Live.MILLISECOND;
import static dev.thimble.agent.source.Live.await;
import static dev.thimble.agent.source.Live.logOf;
import static dev.thimble.agent.source.Live.meanwhile;
import static dev.thimble.agent.source.Live.take;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.RecordWriter;
import dev.thimble.agent.source.LiveSource;
import dev.thimble.agent.support.InputException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Ticks, failures and hangs, on a sensor that follows a script. */
@Timeout(60)
class PolledSourceTest {
  private static final long HOUR = 3_600_000 * MILLISECOND;
  private static final long PATIENT = 10_000 * MILLISECOND;

  private final AtomicInteger reads = new AtomicInteger();
  private final CompletableFuture<Double> released = new CompletableFuture<>();
  private volatile boolean replaced;

  @Test
  void theFirstReadingComesAtOnceAndClosingEndsTheWaitForTheNext() throws Exception {
    long before = System.currentTimeMillis();
    EventReader reader = source(HOUR, PATIENT, read -> 21.5).open();
    assertThat(take(reader, 1)).containsExactly(21.5);
    assertThat(reader.time() / MILLISECOND).isBetween(before, System.currentTimeMillis());
    CompletableFuture<Boolean> next = meanwhile(reader::next);
    reader.close();
    assertThat(next.get()).isFalse();
    assertThat(reads).hasValue(1);
    assertThat(reader.skipped()).isZero();
  }

  @Test
  void readingsNeverOutrunTheTicks() {
    long start = System.nanoTime();
    try (EventReader reader = source(5 * MILLISECOND, PATIENT, read -> read).open()) {
      take(reader, 21);
      assertThat(System.nanoTime() - start).isGreaterThanOrEqualTo(100 * MILLISECOND);
    }
  }

  @Test
  void anOutageIsCountedAndLoggedOnceWithItsEnd() {
    IntToDoubleFunction script =
        read -> {
          if (read >= 1 && read <= 4) {
            throw new InputException("unplugged");
          }
          return read == 5 ? Double.NaN : read;
        };
    try (EventReader reader = source(MILLISECOND, PATIENT, script).open()) {
      List<String> log = logOf(() -> assertThat(take(reader, 3)).containsExactly(0.0, 6.0, 7.0));
      assertThat(reader.skipped()).isEqualTo(5);
      assertThat(reader.firstSkipped()).isEqualTo("scripted: unplugged");
      assertThat(log).hasSize(2);
      assertThat(log.get(0)).startsWith("scripted: unplugged");
      assertThat(log.get(1)).contains("works again");
    }
  }

  @Test
  void aHungSensorHoldsTwoThreadsAtMostAndRecovers() throws Exception {
    LiveSource source = source(MILLISECOND, 100 * MILLISECOND, read -> released.join());
    try (EventReader reader = source.open()) {
      CompletableFuture<List<Double>> values = meanwhile(() -> take(reader, 1));
      await(() -> reader.skipped() > 500 && reads.get() >= 2);
      assertThatThrownBy(source::check).hasMessageContaining("no answer");
      assertThat(reads).hasValue(2);
      released.complete(7.0);
      assertThat(values.get()).containsExactly(7.0);
    }
  }

  @Test
  void aReplacedDeviceIsReadThoughTheOldOneHangsForEver() throws Exception {
    IntToDoubleFunction script = read -> replaced ? 3 : released.join();
    try (EventReader reader = source(MILLISECOND, 100 * MILLISECOND, script).open()) {
      CompletableFuture<List<Double>> values = meanwhile(() -> take(reader, 1));
      await(() -> reader.skipped() > 300);
      replaced = true;
      assertThat(values.get()).containsExactly(3.0);
    } finally {
      released.complete(0.0);
    }
  }

  @Test
  void closingEndsAWaitOnAHungRead() throws Exception {
    EventReader reader = source(MILLISECOND, HOUR, read -> released.join()).open();
    CompletableFuture<Boolean> next = meanwhile(reader::next);
    await(() -> reads.get() == 1);
    reader.close();
    assertThat(next.get()).isFalse();
    assertThat(reader.skipped()).isZero();
    released.complete(0.0);
  }

  @Test
  void readingsAreWrittenAsCsv() throws IOException {
    try (EventReader reader = source(HOUR, PATIENT, read -> -10.125).open()) {
      take(reader, 1);
      byte[] record = new byte[1 + reader.recordLength()];
      reader.copyRecord(record, 1);
      ByteArrayOutputStream out = new ByteArrayOutputStream();
      RecordWriter writer = reader.newWriter(out);
      writer.write(record, 1, reader.recordLength());
      writer.finish();
      assertThat(out.toString(UTF_8))
          .isEqualTo("time,level\n" + Instant.ofEpochSecond(0, reader.time()) + ",-10.125\n");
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
