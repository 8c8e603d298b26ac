package dev.thimble.agent.output.mqtt;

import dev.thimble.agent.net.mqtt.Broker;
import dev.thimble.agent.net.mqtt.MqttConnection;
import dev.thimble.agent.net.mqtt.Subscriber;
import dev.thimble.agent.output.OutputContext;
import dev.thimble.agent.output.budget.Tariff;
import dev.thimble.agent.output.forward.Destination;
import dev.thimble.agent.store.spool.Message;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.FaultLog;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** A broker, which gets each window as one message at QoS 1. */
final class MqttDestination implements Destination, Subscriber {
  // The most that a packet has besides its topic and payload.
  private static final int PACKET_OVERHEAD = 9;

  private final MqttPlan plan;
  private final Broker broker;
  private final Tariff tariff;
  private final StatusSession session;
  private final @Nullable HomeAssistant homeAssistant;
  private final FaultLog statusLog;
  private final FaultLog sizeLog;
  private final AtomicLong summarized = new AtomicLong();
  private @Nullable MqttConnection connection;
  private long connectedAt;
  private boolean awaitsOldWill;

  MqttDestination(
      MqttPlan plan,
      Broker broker,
      Tariff tariff,
      OutputContext context,
      @Nullable HomeAssistant homeAssistant) {
    this.plan = plan;
    this.broker = broker;
    this.tariff = tariff;
    this.homeAssistant = homeAssistant;
    session = new StatusSession(broker, plan.topics.statusOf(context.device()));
    statusLog = new FaultLog("output " + context.name());
    sizeLog = new FaultLog("output " + context.name());
  }

  @Override
  public void observe(List<Report> windows) {
    if (homeAssistant != null) {
      homeAssistant.observe(windows);
    }
  }

  @Override
  public byte[] encode(Report window) {
    return plan.payloads.of(window);
  }

  @Override
  public void connect(Runnable wake, LongPredicate payForExtra) throws IOException {

    connection = session.open(wake, this, fresh -> greet(fresh, payForExtra));
    connectedAt = System.nanoTime();
    awaitsOldWill = true;
    if (session.refusesStatus()) {
      statusLog.report(broker + ": " + session.refusal() + "; windows go on without it");
    } else {
      statusLog.clear();
    }
  }

  @Override
  public long maintain() throws IOException {
    connection().requireAlive();
    // By then the broker has given up on the session of a run that lost its power, and has
    // published
    // that one's will over our status.
    long untilOldWill =
        TimeUnit.SECONDS.toNanos(2L * broker.keepAliveSeconds())
            - (System.nanoTime() - connectedAt);
    if (awaitsOldWill && untilOldWill <= 0) {
      awaitsOldWill = false;
      session.announce(connection(), true);
    }
    if (homeAssistant != null) {
      homeAssistant.update(connection());
      return HomeAssistant.TICK_NANOS;
    }
    return awaitsOldWill ? untilOldWill : Long.MAX_VALUE;
  }

  @Override
  public Tariff tariff() {
    return tariff;
  }

  @Override
  public int batchLimit() {
    return MqttConnection.MAX_UNACKNOWLEDGED;
  }

  @Override
  public void send(List<Message> batch, Outcomes outcomes) throws IOException {
    List<MqttConnection.Receipt> receipts = new ArrayList<>();
    boolean[] shortened = new boolean[batch.size()];
    int bytes = 0;
    try {
      connection().expect(batch.size());
      for (Message window : batch) {
        String topic = plan.topics.of(window.series());
        bytes =
            PACKET_OVERHEAD
                + topic.getBytes(StandardCharsets.UTF_8).length
                + window.payload().length;
        byte[] payload = bytes > plan.maxBytes ? plan.payloads.summaryOf(window) : window.payload();
        if (!Arrays.equals(payload, window.payload())) {
          shortened[receipts.size()] = true;
          topic += "/summary";
          sizeLog.report(
              "a window of "
                  + window.series()
                  + " takes "
                  + bytes
                  + " bytes, over max_bytes, so its summary goes to "
                  + topic);
        }
        receipts.add(connection().send(topic, payload, false));
      }
      for (int i = 0; i < batch.size(); i++) {
        receipts.get(i).await();
        summarized.addAndGet(shortened[i] ? 1 : 0);
        outcomes.delivered(batch.get(i));
      }
    } catch (IOException e) {
      // A broker's only way to refuse a size or a topic is to hang up.
      throw new HangUp(
          e.getMessage()
              + " while sending a window of "
              + bytes
              + " bytes (if the broker has a limit, give it as max_bytes)",
          e);
    }
  }

  @Override
  public void disconnect() throws IOException {
    session.announce(connection(), false);
    connection().disconnect();
  }

  @Override
  public void abort() {
    session.abort();
  }

  @Override
  public long summarizedWindows() {
    return summarized.get();
  }

  @Override
  public long sentBytes() {
    return broker.traffic().bytes();
  }

  @Override
  public String address() {
    return broker.toString();
  }

  @Override
  public void onMessage(byte[] bytes, int topicLength, int length, boolean retained) {
    if (homeAssistant != null) {
      homeAssistant.onMessage(
          new String(bytes, 0, topicLength, StandardCharsets.UTF_8),
          new String(bytes, topicLength, length - topicLength, StandardCharsets.UTF_8),
          retained);
    }
  }

  // Home Assistant first, or "online" would bring back the values of the last run.
  private void greet(MqttConnection fresh, LongPredicate payForExtra) throws IOException {
    if (homeAssistant != null) {
      homeAssistant.restart(payForExtra);
      homeAssistant.update(fresh);
    }
    session.announce(fresh, true);
  }

  private MqttConnection connection() {
    return Objects.requireNonNull(connection);
  }
}
