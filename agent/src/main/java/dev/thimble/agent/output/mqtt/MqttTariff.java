package dev.thimble.agent.output.mqtt;

import dev.thimble.agent.net.Traffic;
import dev.thimble.agent.net.mqtt.BrokerKeys;
import dev.thimble.agent.net.mqtt.BrokerUrl;
import dev.thimble.agent.output.budget.Budget;
import dev.thimble.agent.output.budget.Tariff;
import dev.thimble.agent.summary.report.SeriesName;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** What a broker's traffic is expected to cost, as {@link Traffic} counts it. */
final class MqttTariff implements Tariff {
  // A ping should take a twentieth of a budget, and may take a quarter to stay within what the
  // large
  // cloud brokers allow.
  private static final int PINGS_PART = 20;
  private static final int PINGS_MOST_PART = 4;
  private static final int LONGEST_FOR_CLOUDS = 1170;
  private static final int TLS_RECORD = 29;
  private static final int TLS_RECORD_BYTES = 8192;
  private static final int PUBLISH_HEADER = 9;
  private static final int ACKNOWLEDGEMENT = 4;
  private static final int CONNECT_PACKET = 200;
  // Online, online again once an old will may have come, and offline.
  private static final int STATUS_MESSAGES = 3;

  private final Topics topics;
  private final BrokerUrl url;
  private final @Nullable String statusTopic;
  private final int keepAlive;

  MqttTariff(BrokerKeys broker, Topics topics, String device, @Nullable Budget budget) {
    this.topics = topics;
    url = broker.url();
    statusTopic = topics.statusOf(device);
    Integer chosen = broker.keepAlive();
    keepAlive =
        chosen != null
            ? chosen
            : budget == null ? BrokerKeys.USUAL_KEEP_ALIVE : keepAliveUnder(budget);
  }

  int keepAliveSeconds() {
    return keepAlive;
  }

  @Override
  public long ofMessage(SeriesName series, long payloadBytes) {
    return ofPublish(topics.of(series), payloadBytes);
  }

  long ofPublish(String topic, long payloadBytes) {
    return ofExchange(
        PUBLISH_HEADER + topic.getBytes(StandardCharsets.UTF_8).length + payloadBytes,
        ACKNOWLEDGEMENT);
  }

  @Override
  public long ofConnection() {
    return (url.endpoint().needsLookup() ? Traffic.NAME_LOOKUP : 0)
        + Traffic.OPEN_AND_CLOSE
        + (url.secure() ? Traffic.TLS_HANDSHAKE : 0)
        + ofExchange(CONNECT_PACKET, ACKNOWLEDGEMENT)
        + (statusTopic == null ? 0 : STATUS_MESSAGES * ofPublish(statusTopic, "offline".length()))
        + ofPing();
  }

  @Override
  public double idleRate() {
    return (double) ofPing() / keepAlive;
  }

  private int keepAliveUnder(Budget budget) {
    double seconds = (double) ofPing() / budget.bytesPerSecond();
    double wanted =
        Math.max(Math.min(PINGS_PART * seconds, LONGEST_FOR_CLOUDS), PINGS_MOST_PART * seconds);
    return (int)
        Math.ceil(
            Math.max(BrokerKeys.USUAL_KEEP_ALIVE, Math.min(BrokerKeys.LONGEST_KEEP_ALIVE, wanted)));
  }

  private long ofPing() {
    return ofExchange(2, 2);
  }

  private long ofExchange(long written, long read) {
    long record = url.secure() ? TLS_RECORD : 0;
    long furtherWrites = written / TLS_RECORD_BYTES;
    return Traffic.ofExchange(written + record, read + record)
        + furtherWrites * (record + 2 * Traffic.HEADERS);
  }
}
