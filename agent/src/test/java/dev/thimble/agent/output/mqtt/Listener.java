package dev.thimble.agent.output.mqtt;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.eclipse.paho.client.mqttv3.MqttClient;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.eclipse.paho.client.mqttv3.persist.MemoryPersistence;

/** An ordinary client that keeps what it gets. */
final class Listener implements AutoCloseable {
  record Received(String topic, String payload) {}

  final List<Received> received = new CopyOnWriteArrayList<>();
  private final MqttClient client;

  Listener(int port, String filter) throws MqttException {
    client =
        new MqttClient(
            "tcp://127.0.0.1:" + port, MqttClient.generateClientId(), new MemoryPersistence());
    client.connect();
    client.subscribe(
        filter,
        1,
        (topic, message) ->
            received.add(
                new Received(topic, new String(message.getPayload(), StandardCharsets.UTF_8))));
  }

  List<String> payloads() {
    return received.stream().map(Received::payload).toList();
  }

  @Override
  public void close() throws MqttException {
    client.disconnect(0);
    client.close();
  }
}
