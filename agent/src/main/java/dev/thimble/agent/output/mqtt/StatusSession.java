package dev.thimble.agent.output.mqtt;

import dev.thimble.agent.net.mqtt.Broker;
import dev.thimble.agent.net.mqtt.MqttConnection;
import dev.thimble.agent.net.mqtt.Subscriber;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Opens connections that leave a retained status and will. A broker that forbids those just hangs
 * up, so the cause is found by trying without them.
 */
final class StatusSession {
  private final Broker broker;
  private final @Nullable String statusTopic;
  private volatile @Nullable MqttConnection connection;
  private boolean refused;

  /** What to do on a new connection before it counts as open. */
  interface Greeting {
    void on(MqttConnection connection) throws IOException;
  }

  /** With no topic there is no status. */
  StatusSession(Broker broker, @Nullable String statusTopic) {
    this.broker = broker;
    this.statusTopic = statusTopic;
  }

  /** Connects with the will and leaves, so that the broker drops it. Publishes nothing. */
  void check() throws IOException {
    try {
      open(() -> {}, (bytes, topicLength, length, retained) -> {}, unused -> {}).disconnect();
    } finally {
      abort();
    }
    if (refused) {
      throw new IOException(refusal());
    }
  }

  /** Connects and greets, without the status if the broker {@link #refusesStatus refuses} that. */
  MqttConnection open(Runnable onLoss, Subscriber subscriber, Greeting greeting)
      throws IOException {
    refused = false;
    try {
      return connect(statusTopic, onLoss, subscriber, greeting);
    } catch (IOException e) {
      if (statusTopic == null || !hasHungUp()) {
        throw e;
      }
    }
    connect(null, onLoss, subscriber, unused -> {}).disconnect();
    try {
      // The broker may only have been starting.
      return connect(statusTopic, onLoss, subscriber, greeting);
    } catch (IOException e) {
      if (!hasHungUp()) {
        throw e;
      }
    }
    refused = true;
    return connect(null, onLoss, subscriber, greeting);
  }

  boolean refusesStatus() {
    return refused;
  }

  String refusal() {
    return "the broker refuses the retained will and status on "
        + statusTopic
        + "; let this user publish retained messages there, or set status = false";
  }

  /** Sets the status, if there is one. */
  void announce(MqttConnection open, boolean online) throws IOException {
    if (statusTopic != null && !refused) {
      open.announce(statusTopic, online);
    }
  }

  /** From any thread. */
  void abort() {
    MqttConnection open = connection;
    connection = null;
    if (open != null) {
      open.close();
    }
  }

  private MqttConnection connect(
      @Nullable String will, Runnable onLoss, Subscriber subscriber, Greeting greeting)
      throws IOException {
    abort();
    MqttConnection next = new MqttConnection(broker, onLoss, subscriber);
    connection = next;
    next.open(will);
    greeting.on(next);
    return next;
  }

  private boolean hasHungUp() {
    MqttConnection last = connection;
    return last != null && !last.isAlive();
  }
}
