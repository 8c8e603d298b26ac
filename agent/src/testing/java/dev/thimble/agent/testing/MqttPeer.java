package dev.thimble.agent.testing;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.eclipse.paho.client.mqttv3.MqttClient;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.eclipse.paho.client.mqttv3.persist.MemoryPersistence;

/** An ordinary client, which keeps what it gets. */
public final class MqttPeer implements AutoCloseable {
  /** One message. */
  public record Received(String topic, byte[] bytes) {
    public String payload() {
      return new String(bytes, StandardCharsets.UTF_8);
    }
  }

  public final List<Received> received = new CopyOnWriteArrayList<>();
  private final MqttClient client;

  public MqttPeer(int port, String... filters) throws MqttException {
    client =
        new MqttClient(
            "tcp://127.0.0.1:" + port, MqttClient.generateClientId(), new MemoryPersistence());
    client.connect();
    for (String filter : filters) {
      client.subscribe(
          filter, 1, (topic, message) -> received.add(new Received(topic, message.getPayload())));
    }
  }

  /** Returns once the broker has it. */
  public void publish(String topic, String payload, boolean retained) throws MqttException {
    client.publish(topic, payload.getBytes(StandardCharsets.UTF_8), 1, retained);
  }

  public List<String> payloads() {
    return received.stream().map(Received::payload).toList();
  }

  public List<String> topics() {
    return received.stream().map(Received::topic).toList();
  }

  /** The last payload of each topic. */
  public Map<String, String> latest() {
    Map<String, String> latest = new TreeMap<>();
    received.forEach(message -> latest.put(message.topic(), message.payload()));
    return latest;
  }

  @Override
  public void close() throws MqttException {
    if (client.isConnected()) {
      client.disconnect(0);
    }
    client.close();
  }
}
