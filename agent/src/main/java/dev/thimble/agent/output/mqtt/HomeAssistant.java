package dev.thimble.agent.output.mqtt;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.net.mqtt.MqttConnection;
import dev.thimble.agent.output.LatestResults;
import dev.thimble.agent.output.OutputContext;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.summary.report.SeriesName;
import dev.thimble.agent.support.Backoff;
import dev.thimble.agent.support.Clock;
import dev.thimble.agent.support.FaultLog;
import dev.thimble.agent.support.Printable;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Keeps Home Assistant's retained messages true: a discovery for each sensor, the last state of
 * each series, and a list of the series that are current. Nothing is spooled, since Home Assistant
 * stamps a state when it arrives. One list, and not a topic for each series, so that a new run can
 * withdraw those of the last without knowing them.
 */
final class HomeAssistant {
  /** How often to look whether a series has gone stale. */
  static final long TICK_NANOS = TimeUnit.SECONDS.toNanos(1);

  // Keys may never repeat, and each series stays on the broker and in Home Assistant for good.
  private static final int MAX_SERIES = 512;

  private final String device;
  private final String node;
  private final String prefix;
  private final String listTopic;
  private final @Nullable String statusTopic;
  private final LatestResults<Entities> latest;
  private final Backoff backoff = new Backoff(5_000, TimeUnit.HOURS.toMillis(1));
  private final FaultLog refusalLog;
  private final FaultLog crowdLog;
  private final AtomicBoolean reborn = new AtomicBoolean();
  // The series of this run, each with what the broker has been sent of it, or null.
  private final Map<SeriesName, @Nullable Entities> sent = new HashMap<>();
  private @Nullable String sentList;
  private boolean subscribed;
  private long retryAt = System.nanoTime();

  HomeAssistant(OutputContext context, String prefix, @Nullable String statusTopic) {
    device = context.device();
    node = Entities.idOf(device);
    this.prefix = prefix;
    this.statusTopic = statusTopic;
    listTopic = "thimble-current/" + node + "/" + context.name();
    latest = new LatestResults<>(context, Clock.SYSTEM, (result, before) -> Entities.of(result));
    refusalLog = new FaultLog("output " + context.name());
    crowdLog = new FaultLog("output " + context.name());
  }

  /** From the output's thread. */
  void observe(List<Report> windows) {
    latest.add(windows);
  }

  /** What Home Assistant says of itself. From any thread. */
  void onStatus(String status) {
    if (status.equals("online")) {
      reborn.set(true);
    }
  }

  /** On a new connection, since the broker may have forgotten everything. */
  void restart() {
    subscribed = false;
    reborn.set(true);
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
              + prefix
              + ", thimble-state and thimble-current");
      throw e;
    }
  }

  // Returns whether a state got through.
  private boolean sendChanges(MqttConnection connection) throws IOException {
    if (reborn.getAndSet(false)) {
      sentList = null;
      for (Map.Entry<SeriesName, @Nullable Entities> series : sent.entrySet()) {
        series.setValue(null);
      }
    }
    boolean changed = false;
    List<MqttConnection.Receipt> receipts = new ArrayList<>();
    StringJoiner list = new StringJoiner(",", "[", "]");
    for (LatestResults.Latest<Entities> series : latest.all()) {
      boolean isNew = !sent.containsKey(series.series());
      // One that has never had a number may never have one, nor a unit.
      if (isNew && !series.value().hasValues()) {
        continue;
      }
      if (isNew && sent.size() == MAX_SERIES) {
        crowdLog.report("Home Assistant is shown only the first " + MAX_SERIES + " series");
      } else {
        changed |= send(series.value(), connection, receipts);
        if (series.current() && series.value().hasValues()) {
          list.add('"' + series.value().id() + '"');
        }
      }
      if (receipts.size() >= MqttConnection.MAX_UNACKNOWLEDGED) {
        await(receipts);
      }
    }
    if (!list.toString().equals(sentList)) {
      sentList = list.toString();
      receipts.add(connection.send(listTopic, sentList.getBytes(StandardCharsets.UTF_8), true));
    }
    await(receipts);
    // Discovery is retained, so Home Assistant finds it even if the broker says no to this.
    if (!subscribed) {
      connection.subscribe(prefix + "/status");
      subscribed = true;
    }
    return changed;
  }

  // Each window has a state of its own, which must go out even if it equals the last.
  @SuppressWarnings("ReferenceEquality")
  private boolean send(
      Entities entities, MqttConnection connection, List<MqttConnection.Receipt> receipts)
      throws IOException {
    Entities before = sent.put(entities.series(), entities);
    if (before == entities) {
      return false;
    }
    String stateTopic = "thimble-state/" + node + "/" + entities.id();
    receipts.add(
        connection.send(stateTopic, entities.state().getBytes(StandardCharsets.UTF_8), true));
    if (before == null || !Objects.equals(before.unit(), entities.unit())) {
      for (String statistic : Entities.STATISTICS) {
        String topic =
            prefix + "/sensor/" + node + "/" + entities.id() + "-" + statistic + "/config";
        receipts.add(connection.send(topic, discovery(entities, statistic, stateTopic), true));
      }
    }
    return true;
  }

  private byte[] discovery(Entities entities, String statistic, String stateTopic)
      throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (JsonGenerator json = new JsonFactory().createGenerator(bytes)) {
      json.writeStartObject();
      json.writeStringField("name", Printable.of(entities.series() + " " + statistic));
      json.writeStringField("unique_id", "thimble-" + node + "-" + entities.id() + "-" + statistic);
      json.writeStringField("state_topic", stateTopic);
      // A null becomes "None", which Home Assistant takes for unknown.
      json.writeStringField("value_template", "{{ value_json." + statistic + " }}");
      json.writeStringField("state_class", "measurement");
      if (entities.unit() != null) {
        json.writeStringField("unit_of_measurement", entities.unit());
      }
      if (entities.deviceClass() != null) {
        json.writeStringField("device_class", entities.deviceClass());
      }
      long lifetime = latest.lifetime(entities.series());
      if (lifetime > 0) {
        json.writeNumberField("expire_after", TimeUnit.NANOSECONDS.toSeconds(lifetime) + 1);
      }
      writeAvailability(json, entities);
      json.writeObjectFieldStart("device");
      json.writeArrayFieldStart("identifiers");
      json.writeString("thimble-" + node);
      json.writeEndArray();
      json.writeStringField("name", Printable.of(device));
      json.writeStringField("model", "Thimble");
      json.writeEndObject();
      json.writeEndObject();
    }
    return bytes.toByteArray();
  }

  private void writeAvailability(JsonGenerator json, Entities entities) throws IOException {
    json.writeStringField("availability_mode", "all");
    json.writeArrayFieldStart("availability");
    if (statusTopic != null) {
      json.writeStartObject();
      json.writeStringField("topic", statusTopic);
      json.writeEndObject();
    }
    json.writeStartObject();
    json.writeStringField("topic", listTopic);
    json.writeStringField(
        "value_template", "{{ 'online' if '" + entities.id() + "' in value_json else 'offline' }}");
    json.writeEndObject();
    json.writeEndArray();
  }

  private static void await(List<MqttConnection.Receipt> receipts) throws IOException {
    for (MqttConnection.Receipt receipt : receipts) {
      receipt.await();
    }
    receipts.clear();
  }
}
