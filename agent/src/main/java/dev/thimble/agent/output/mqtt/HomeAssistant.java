package dev.thimble.agent.output.mqtt;

import dev.thimble.agent.net.mqtt.MqttConnection;
import dev.thimble.agent.output.LatestResults;
import dev.thimble.agent.output.OutputContext;
import dev.thimble.agent.output.StreamInfo;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.Backoff;
import dev.thimble.agent.support.Clock;
import dev.thimble.agent.support.FaultLog;
import dev.thimble.agent.window.spec.AlarmRule;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Keeps Home Assistant's retained messages true: a discovery for each sensor, the last state of
 * each series, and a list of the series that are current. Nothing is spooled, since Home Assistant
 * stamps a state when it arrives. One list, and not a topic for each series, so that a new run can
 * make those of the last unavailable without knowing them.
 */
final class HomeAssistant {
  /** How often to look whether a series has gone stale. */
  static final long TICK_NANOS = TimeUnit.SECONDS.toNanos(1);

  // Keys may never repeat, and each series takes room on the broker and in Home Assistant.
  private static final int MAX_SERIES = 512;
  private static final int MAX_HEARD = 1 << 13;

  private final Discovery discovery;
  private final MqttTariff tariff;
  private final boolean listens;
  private final long withdrawAfter;
  private final LatestResults<Entities> latest;
  private final Backoff backoff = new Backoff(5_000, TimeUnit.HOURS.toMillis(1));
  private final FaultLog refusalLog;
  private final FaultLog crowdLog;
  private final AtomicBoolean restarted = new AtomicBoolean();
  private final BlockingQueue<Heard> heard = new LinkedBlockingQueue<>();
  // The series that the broker has, by id, the longest silent first.
  private final Map<String, Announced> announced = new LinkedHashMap<>();
  private final List<MqttConnection.Receipt> receipts = new ArrayList<>();
  private LongPredicate payForExtra = bytes -> true;
  private long unacknowledged;
  private @Nullable String sentList;
  private boolean subscribed;
  private long retryAt = System.nanoTime();

  private record Heard(String topic, boolean deleted) {}

  private static final class Announced {
    // By topic: the identity that this connection has sent, or nothing.
    final Map<String, String> sensors = new HashMap<>();
    @Nullable Entities state;
    long seenAt = System.nanoTime();
  }

  /**
   * Unless it {@code listens} to its own discoveries, it knows nothing of earlier runs' sensors.
   */
  HomeAssistant(OutputContext context, Discovery discovery, MqttTariff tariff, boolean listens) {
    this.discovery = discovery;
    this.tariff = tariff;
    this.listens = listens;
    Set<String> alarming = new HashSet<>();
    long longestWindow = 0;
    for (StreamInfo stream : context.streams()) {
      longestWindow = Math.max(longestWindow, stream.rule().nanos());
      if (stream.spec().settings().has(AlarmRule.ALARM)) {
        alarming.add(stream.stream());
      }
    }
    withdrawAfter = TimeUnit.DAYS.toNanos(1) + 2 * longestWindow;
    latest =
        new LatestResults<>(
            context,
            Clock.SYSTEM,
            (result, before) ->
                Entities.of(result, alarming.contains(result.summary().label().stream())));
    refusalLog = new FaultLog("output " + context.name());
    crowdLog = new FaultLog("output " + context.name());
  }

  /** From the output's thread. */
  void observe(List<Report> windows) {
    latest.add(windows);
  }

  /** A message to one of its subscriptions. From any thread. */
  void onMessage(String topic, String payload, boolean retained) {
    if (topic.equals(discovery.prefix() + "/status")) {
      restarted.compareAndSet(false, !retained && payload.equals("online"));
    } else if (payload.isEmpty() || (retained && discovery.isOwn(payload))) {
      // What finds no room is heard again on the next connection.
      if (heard.size() < MAX_HEARD) {
        heard.add(new Heard(topic, payload.isEmpty()));
      }
    }
  }

  /** On a new connection, since the broker may have forgotten everything. */
  void restart(LongPredicate pay) {
    payForExtra = pay;
    subscribed = false;
    receipts.clear();
    unacknowledged = 0;
    restarted.set(true);
  }

  /**
   * Sends what has changed. After a failure it pauses, so that a refusal cannot block the windows.
   */
  void update(MqttConnection connection) throws IOException {
    if (System.nanoTime() - retryAt < 0) {
      return;
    }
    try {
      if (sendChanges(connection)) {
        backoff.reset();
        refusalLog.clear();
      }
    } catch (IOException e) {
      retryAt = System.nanoTime() + backoff.nextNanos();
      refusalLog.report(
          e.getMessage()
              + " while sending to Home Assistant; the broker must allow retained messages under "
              + discovery.prefix()
              + ", thimble-state and thimble-current");
      throw e;
    }
  }

  // Returns whether a state got through.
  private boolean sendChanges(MqttConnection connection) throws IOException {
    noteWhatIsMissing();
    boolean changed = false;
    List<LatestResults.Latest<Entities>> all = latest.all();
    withdrawStale(all, connection);
    StringJoiner list = new StringJoiner(",", "[", "]");
    for (LatestResults.Latest<Entities> series : all) {
      Entities entities = series.value();
      boolean isNew = !announced.containsKey(entities.id());
      // One that has never had a number may never have one, nor a unit.
      if (isNew && !entities.hasValues()) {
        continue;
      }
      if (isNew && announced.size() >= MAX_SERIES) {
        crowdLog.report("Home Assistant is shown only " + MAX_SERIES + " series");
        continue;
      }
      changed |= send(entities, connection);
      if (series.current() && entities.hasValues()) {
        list.add('"' + entities.id() + '"');
      }
    }
    if (!list.toString().equals(sentList)
        && publish(discovery.listTopic(), bytesOf(list.toString()), connection)) {
      sentList = list.toString();
    }
    awaitReceipts();
    // Discovery is retained, so Home Assistant finds it even if the broker says no to these.
    if (!subscribed) {
      connection.subscribe(discovery.prefix() + "/status");
      if (listens) {
        connection.subscribe(discovery.configFilter());
      }
      subscribed = true;
    }
    return changed;
  }

  private void noteWhatIsMissing() {
    if (restarted.getAndSet(false)) {
      sentList = null;
      for (Announced series : announced.values()) {
        series.state = null;
        series.sensors.replaceAll((topic, identity) -> "");
      }
    }
    for (Heard config = heard.poll(); config != null; config = heard.poll()) {
      String id = Discovery.seriesIdOf(config.topic());
      if (!config.deleted()) {
        announced
            .computeIfAbsent(id, unused -> new Announced())
            .sensors
            .putIfAbsent(config.topic(), "");
      } else if (announced.containsKey(id)) {
        announced.get(id).sensors.remove(config.topic());
      }
    }
  }

  // Those that have been silent for a day, or whose place a live one needs.
  private void withdrawStale(List<LatestResults.Latest<Entities>> live, MqttConnection connection)
      throws IOException {
    Set<String> stale = new LinkedHashSet<>(announced.keySet());
    live.forEach(series -> stale.remove(series.value().id()));
    int surplus = stale.size() + live.size() - MAX_SERIES;
    for (String id : stale) {
      Announced series = Objects.requireNonNull(announced.get(id));
      if (surplus-- <= 0 && System.nanoTime() - series.seenAt < withdrawAfter) {
        continue;
      }
      for (String topic : List.copyOf(series.sensors.keySet())) {
        if (!publish(topic, new byte[0], connection)) {
          return;
        }
        series.sensors.remove(topic);
      }
      if (publish(discovery.stateTopic(id), new byte[0], connection)) {
        announced.remove(id);
      }
    }
  }

  // Each window has a state of its own, which must go out even if it equals the last.
  @SuppressWarnings("ReferenceEquality")
  private boolean send(Entities entities, MqttConnection connection) throws IOException {
    String id = entities.id();
    Announced series = Objects.requireNonNullElseGet(announced.remove(id), Announced::new);
    announced.put(id, series);
    series.seenAt = System.nanoTime();
    boolean changed =
        series.state != entities
            && publish(discovery.stateTopic(id), bytesOf(entities.state()), connection);
    series.state = changed ? entities : series.state;
    for (Entities.Sensor sensor : entities.sensors()) {
      String topic = discovery.configTopic(id, sensor.key());
      if (!sensor.identity().equals(series.sensors.get(topic))) {
        if (!publish(
            topic,
            discovery.config(entities, sensor, latest.lifetime(entities.series())),
            connection)) {
          break;
        }
        series.sensors.put(topic, sensor.identity());
      }
    }
    return changed;
  }

  // Returns whether the budget allowed it.
  private boolean publish(String topic, byte[] payload, MqttConnection connection)
      throws IOException {
    long cost = tariff.ofPublish(topic, payload.length);
    // What is on its way may not have been counted yet.
    if (!payForExtra.test(unacknowledged + cost)) {
      return false;
    }
    unacknowledged += cost;
    receipts.add(connection.send(topic, payload, true));
    if (receipts.size() >= MqttConnection.MAX_UNACKNOWLEDGED) {
      awaitReceipts();
    }
    return true;
  }

  private void awaitReceipts() throws IOException {
    for (MqttConnection.Receipt receipt : receipts) {
      receipt.await();
    }
    receipts.clear();
    unacknowledged = 0;
  }

  private static byte[] bytesOf(String text) {
    return text.getBytes(StandardCharsets.UTF_8);
  }
}
