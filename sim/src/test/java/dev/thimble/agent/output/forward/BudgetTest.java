package dev.thimble.agent.output.forward;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.output.OutputContext;
import dev.thimble.agent.output.StreamInfo;
import dev.thimble.agent.output.budget.Budget;
import dev.thimble.agent.output.budget.Tariff;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.store.frame.FrameReader;
import dev.thimble.agent.store.snapshot.Snapshots;
import dev.thimble.agent.store.snapshot.SummaryCodec;
import dev.thimble.agent.store.spool.Message;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.summary.report.SeriesName;
import dev.thimble.agent.support.Clock;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.agent.support.settings.TomlFile;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.agent.testing.Sampled;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.agent.window.spec.WindowRule;
import dev.thimble.sim.cli.SimMain;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.net.ConnectException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.LongPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Runs an output under a budget for weeks of a made-up clock, on a made-up link that fails. It is
 * among the simulator's tests, since {@code merge} judges what arrived.
 */
class BudgetTest {
  private static final long SECOND = 1_000_000_000;
  private static final long HOUR = 3600 * SECOND;
  private static final long DAY = 24 * HOUR;
  private static final List<Summary> READINGS =
      IntStream.range(0, 8).mapToObj(BudgetTest::readings).toList();

  @TempDir Path folder;

  private final Random random = new Random(1);
  private final NavigableMap<Long, Long> spending = new TreeMap<>();
  private final ByteArrayOutputStream arrived = new ByteArrayOutputStream();
  private final Map<String, Long> arrivals = new HashMap<>();
  private final List<Integer> sizes = new ArrayList<>();
  private long now;
  private long wallOffset;
  private long upAgainAt;
  private long lostAcknowledgements;
  private long events;
  private int runs;
  private int windows;
  private String keys;
  private long windowNanos;
  private Link link;
  private ForwardingOutput output;

  @ParameterizedTest
  @CsvSource({"60kB/3d, 30"})
  void aFewDays(String budget, int windowMinutes) {
    live(budget, windowMinutes, 5 * DAY);
  }

  @Tag("heavy")
  @ParameterizedTest
  @CsvSource({"10MB/30d, 10", "1MB/30d, 10"})
  void aMonthAndAHalf(String budget, int windowMinutes) {
    live(budget, windowMinutes, 45 * DAY);
  }

  @Test
  @Tag("heavy")
  void aSpanOfFewWindows() {
    live("150kB/1d", 60, 45 * DAY);
  }

  private void live(String budget, int windowMinutes, long duration) {
    start("budget = '" + budget + "'", windowMinutes);
    Map<String, Long> alarmsOnAGoodLink = new HashMap<>();
    int outages = 0;
    int crashes = 0;
    lostAcknowledgements = 50;
    while (now < duration) {
      boolean alarm = random.nextInt(60) == 0;
      List<Report> window = nextWindow(alarm);
      boolean wasUp = link.connected && now >= upAgainAt;
      output.publish(window);
      pass(1);
      if (alarm && wasUp && link.connected) {
        alarmsOnAGoodLink.put(window.get(0).summary().label().id(), now - 1);
      }
      pass(windowNanos - 1);
      wallOffset += random.nextInt(100) == 0 ? (random.nextInt(800) - 400) * DAY : 0;
      if (now >= upAgainAt && random.nextInt((int) (duration / windowNanos / 12)) == 0) {
        upAgainAt = now + (long) (random.nextDouble() * duration / 80);
        outages++;
      }
      if (random.nextInt((int) (duration / windowNanos / 12)) == 0) {
        boolean crash = random.nextBoolean();
        restart(crash);
        crashes += crash ? 1 : 0;
        // The checkpoint may not have learnt that the output took the last window.
        output.publish(crash ? window : List.of());
      }
    }
    drain();

    Budget plan = Budget.SETTING.parse(budget);
    long most = 0;
    long least = Long.MAX_VALUE;
    for (long start : spending.keySet()) {
      long spent = spent(start, start + plan.nanos());
      most = Math.max(most, spent);
      least = start + plan.nanos() <= duration ? Math.min(least, spent) : least;
    }
    double used = spent(0, duration) / (plan.bytesPerSecond() * duration / SECOND);
    System.out.printf(
        "%s: %d outages, %d runs, %d crashes, %d alarms; %d results in %d messages; a span used %.1f to %.1f%%, on the whole %.1f%%%n",
        budget,
        outages,
        runs,
        crashes,
        alarmsOnAGoodLink.size(),
        2 * windows,
        arrivals.size(),
        100.0 * least / plan.bytes(),
        100.0 * most / plan.bytes(),
        100 * used);
    assertThat(List.of(outages, crashes, runs - 1 - crashes, alarmsOnAGoodLink.size()))
        .allMatch(count -> count > 0);
    assertThat(most).isLessThanOrEqualTo(plan.bytes());
    assertThat(used).isGreaterThan(0.8);
    assertThat(arrivals).containsAllEntriesOf(alarmsOnAGoodLink);
    assertEveryEventArrivedOnce();
  }

  @Test
  @Tag("heavy")
  void sharesAreEvenAndWindowsOfAnOutageStayApartWhileThatCanBePaid() {
    start("budget = '500kB/3d'", 30);
    for (int window = 0; window < 144; window++) {
      upAgainAt = window == 100 ? now + 3 * HOUR : upAgainAt;
      output.publish(nextWindow(false));
      pass(windowNanos);
    }
    drain();
    assertThat(arrivals).hasSize(2 * windows);
    List<Long> halfDays =
        LongStream.range(1, 6)
            .mapToObj(half -> spent(half * DAY / 2, (half + 1) * DAY / 2 - 1))
            .toList();
    assertThat(Collections.min(halfDays))
        .as("%s", halfDays)
        .isGreaterThan(Collections.max(halfDays) * 4 / 5);
  }

  @Test
  void aFullSpoolMergesAndDropsNothingAndNoPayloadIsOverItsFit() {
    start("budget = '100kB/1d'\nspool = '32KiB'\nfit = 200", 10);
    upAgainAt = DAY;
    for (int window = 0; window < 40; window++) {
      output.publish(nextWindow(window % 30 == 0));
      pass(windowNanos);
    }
    drain();
    assertThat(sizes).allMatch(size -> size <= 200);
    assertEveryEventArrivedOnce();
  }

  @Test
  void aCrashLoopCannotSpendTheSavingsTwice() {
    start("budget = '100kB/30d'", 10);
    for (int crash = 0; crash < 40; crash++) {
      output.publish(nextWindow(true));
      pass(SECOND);
      restart(true);
    }
    assertThat(spent(0, now)).isBetween(1000L, 7100L);
  }

  @Test
  void whatWaitedGoesOutOnceTheBudgetIsRemoved() {
    start("budget = '100kB/30d'", 10);
    for (int window = 0; window < 30; window++) {
      output.publish(nextWindow(false));
      pass(SECOND);
    }
    assertThat(output.spooledWindows()).isPositive();
    keys = "";
    restart(false);
    pass(SECOND);
    assertThat(output.spooledWindows()).isZero();
    output.close();
    assertThat(folder.resolve("link.ledger")).doesNotExist();
    assertEveryEventArrivedOnce();
  }

  @Test
  void aKeyThatGivesItsPlaceToAnotherIsNotMergedAcrossIt() {
    start("budget = '100kB/1d'\nspool = '1KiB'", 10);
    upAgainAt = HOUR;
    for (String key : List.of("a", "a", "b", "a", "a")) {
      Report result = nextWindow(false).get(0);
      events -= READINGS.get(0).tally().seen();
      output.publish(
          List.of(
              new Report(
                  result.summary().withLabel(result.summary().label().with(Label.Tag.KEY, key)),
                  Questions.USUAL)));
    }
    drain();
    assertThat(arrivals.keySet()).containsExactlyInAnyOrder("1-1~2.0", "1-3.0", "1-4~5.0");
  }

  private long spent(long from, long to) {
    return spending.subMap(from, true, to, true).values().stream().mapToLong(bytes -> bytes).sum();
  }

  private void assertEveryEventArrivedOnce() {
    Path all = Inputs.write(folder.resolve("arrived"), arrived.toByteArray());
    List<Json> merged = Outcome.of(new SimMain(), "merge", all, "--json").results();
    assertThat(merged.stream().mapToLong(result -> result.whole("seen")).sum()).isEqualTo(events);
    assertThat(output.droppedWindows()).isZero();
  }

  private void start(String toml, int windowMinutes) {
    keys = toml;
    windowNanos = windowMinutes * 60 * SECOND;
    open();
  }

  private void open() {
    runs++;
    link = new Link();
    StreamInfo stream =
        new StreamInfo(
            "air", SampleSpec.of(Settings.NONE), null, new WindowRule(0, windowNanos), false);
    OutputContext context =
        new OutputContext(
            "link", "board", folder, new PrintWriter(Writer.nullWriter()), null, List.of(stream));
    output =
        new ForwardingOutput(
            context,
            ForwardingKeys.read(TomlFile.parse("payload = 'compact'\n" + keys, "test")),
            link,
            link);
  }

  private void restart(boolean crash) {
    if (!crash) {
      output.forwarder.leave();
      output.close();
    }
    now += crash ? SECOND : 60 * SECOND;
    open();
  }

  private void drain() {
    lostAcknowledgements = 0;
    for (long end = now + 10 * DAY; output.spooledWindows() > 0; pass(HOUR)) {
      assertThat(now).as("the backlog empties").isLessThan(end);
    }
  }

  private void pass(long nanos) {
    for (long end = now + nanos; now < end; ) {
      long pause = Math.min(end - now, output.forwarder.step());
      now += pause;
      link.idle(pause);
    }
  }

  private List<Report> nextWindow(boolean alarm) {
    windows++;
    List<Report> results = new ArrayList<>();
    for (String column : List.of("temp", "humidity")) {
      Summary summary = READINGS.get(random.nextInt(READINGS.size()));
      long end = 1_800_000_000 * SECOND + now + wallOffset;
      Label label =
          Label.of("os", 0)
              .withNames("board", "air")
              .withId(runs + "-" + windows + "." + results.size())
              .with(Label.Tag.COLUMN, column)
              .with(Label.Tag.ALARM, alarm ? "value>9" : null)
              .withSpan(end - windowNanos, end, true);
      results.add(new Report(summary.withLabel(label), Questions.USUAL));
      events += summary.tally().seen();
    }
    return results;
  }

  private static Summary readings(int seed) {
    Random noise = new Random(seed);
    String trace =
        IntStream.range(0, 600)
            .mapToObj(i -> Math.exp(noise.nextGaussian()) + "\n")
            .collect(Collectors.joining());
    return Sampled.by(List.of("--size", "256")).of(trace, seed);
  }

  /** Costs as MQTT does, and loses some acknowledgements. It is also its run's clock. */
  private final class Link implements Destination, Tariff, Clock {
    private static final long PING = 160;
    private static final long KEEP_ALIVE = 2 * HOUR;

    private final long booted = now - random.nextInt(1000) * SECOND;
    private boolean connected;
    private long sent;
    private long silence;

    void idle(long nanos) {
      for (silence += connected ? nanos : 0; silence >= KEEP_ALIVE; silence -= KEEP_ALIVE) {
        spend(PING);
      }
    }

    private void spend(long bytes) {
      sent += bytes;
      spending.merge(now, bytes, Long::sum);
    }

    @Override
    public void connect(Runnable wake, LongPredicate payForExtra) throws IOException {
      connected = now >= upAgainAt;
      spend(connected ? 1200 : 180);
      if (!connected) {
        throw new ConnectException("no signal");
      }
    }

    @Override
    public void send(List<Message> batch, Outcomes outcomes) throws IOException {
      for (Message message : batch) {
        spend(message.payload().length + 200);
        silence = 0;
        if (now < upAgainAt) {
          throw new IOException("no signal");
        }
        arrived.writeBytes(message.payload());
        sizes.add(message.payload().length);
        Summary result =
            new FrameReader(Snapshots.FORMAT, new ByteArrayInputStream(message.payload()), "")
                .next(SummaryCodec::read);
        arrivals.putIfAbsent(result.label().id(), now);
        if (lostAcknowledgements > 0 && random.nextInt(200) == 0) {
          lostAcknowledgements--;
          throw new IOException("no acknowledgement");
        }
        outcomes.delivered(message);
      }
    }

    @Override
    public void abort() {
      connected = false;
    }

    @Override
    public byte[] encode(Report window) {
      return Snapshots.FORM.encode(window);
    }

    @Override
    public int batchLimit() {
      return 64;
    }

    @Override
    public long sentBytes() {
      return sent;
    }

    @Override
    public String address() {
      return "the link";
    }

    @Override
    public Tariff tariff() {
      return this;
    }

    @Override
    public long ofMessage(SeriesName series, long payloadBytes) {
      return payloadBytes + 210;
    }

    @Override
    public long ofConnection() {
      return 1500;
    }

    @Override
    public long monotonic() {
      return now - booted;
    }

    @Override
    public long wall() {
      return now + wallOffset;
    }

    @Override
    public String boot() {
      return "boot " + runs;
    }
  }
}
