package dev.thimble.agent.output.mqtt;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.output.OutputContext;
import dev.thimble.agent.support.Printable;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The topics and the discovery messages of one device's sensors in Home Assistant. */
final class Discovery {
  private final String device;
  private final String node;
  private final String prefix;
  private final String listTopic;
  private final @Nullable String statusTopic;

  Discovery(OutputContext context, String prefix, @Nullable String statusTopic) {
    device = context.device();
    node = Entities.idOf(device);
    this.prefix = prefix;
    this.statusTopic = statusTopic;
    listTopic = "thimble-current/" + node + "/" + context.name();
  }

  String prefix() {
    return prefix;
  }

  String listTopic() {
    return listTopic;
  }

  String stateTopic(String seriesId) {
    return "thimble-state/" + node + "/" + seriesId;
  }

  /** The filter that matches every {@link #configTopic}. */
  String configFilter() {
    return prefix + "/+/" + node + "/+/config";
  }

  /** The series of such a topic. */
  static String seriesIdOf(String configTopic) {
    String sensor = configTopic.substring(0, configTopic.lastIndexOf('/'));
    return sensor.substring(
        sensor.lastIndexOf('/') + 1,
        Math.max(sensor.lastIndexOf('/') + 1, sensor.lastIndexOf('-')));
  }

  /** Whether this output sent that discovery, and not another of the device. */
  boolean isOwn(String config) {
    return config.contains('"' + listTopic + '"');
  }

  String configTopic(String seriesId, String key) {
    return prefix
        + (key.equals("alarm") ? "/binary_sensor/" : "/sensor/")
        + node
        + "/"
        + seriesId
        + "-"
        + key
        + "/config";
  }

  /**
   * The message that announces a sensor, which expires after {@code lifetime} nanoseconds unless
   * that is 0.
   */
  byte[] config(Entities entities, Entities.Sensor sensor, long lifetime) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (JsonGenerator json = new JsonFactory().createGenerator(bytes)) {
      json.writeStartObject();
      json.writeStringField("name", Printable.of(entities.series() + " " + sensor.name()));
      json.writeStringField(
          "unique_id", "thimble-" + node + "-" + entities.id() + "-" + sensor.key());
      json.writeStringField("state_topic", stateTopic(entities.id()));
      if (sensor.decimals() == Entities.Sensor.BINARY) {
        json.writeStringField("value_template", "{{ 'ON' if value_json.alarm else 'OFF' }}");
      } else {
        // A null becomes "None", which Home Assistant takes for unknown.
        json.writeStringField("value_template", "{{ value_json.get('" + sensor.key() + "') }}");
        json.writeStringField("state_class", "measurement");
        json.writeNumberField("suggested_display_precision", sensor.decimals());
      }
      if (sensor.unit() != null) {
        json.writeStringField("unit_of_measurement", sensor.unit());
      }
      if (sensor.deviceClass() != null) {
        json.writeStringField("device_class", sensor.deviceClass());
      }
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
}
