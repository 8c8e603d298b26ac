package dev.thimble.agent.item;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.thimble.agent.codec.JsonOut;
import dev.thimble.agent.codec.JsonValues;
import dev.thimble.agent.event.Addresses;
import dev.thimble.agent.event.Addresses.Address;
import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.Flow;
import dev.thimble.agent.event.FlowField;
import dev.thimble.agent.event.Protocols;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An item as JSON, in both directions. What does not fit is an IllegalArgumentException. */
public final class ItemJson {
  private static final Address NOWHERE = new Address(0, 0, 0);

  private @Nullable Long index;
  private @Nullable Long count;
  private @Nullable Number value;
  private @Nullable Double weight;
  private @Nullable Double logKey;
  private @Nullable String proto;
  private @Nullable Address src;
  private @Nullable Address dst;
  private long time = Event.NO_TIME;
  private boolean zoned;
  private long srcPort = -1;
  private long dstPort = -1;

  /** Writes items as a list. */
  public static void write(JsonGenerator json, Items items, Subject subject) throws IOException {
    json.writeStartArray();
    Flow flow = new Flow();
    for (int item = 0; item < items.size(); item++) {
      json.writeStartObject();
      write(json, items, item, subject, items.flow(item, flow));
      json.writeEndObject();
    }
    json.writeEndArray();
  }

  private static void write(JsonGenerator json, Items items, int item, Subject subject, Flow flow)
      throws IOException {
    if (items.has(Field.INDEX)) {
      json.writeNumberField("index", items.get(Field.INDEX, item));
    }
    JsonOut.time(json, "time", items.get(Field.TIME, item), items.get(Field.ZONED, item) != 0);
    if (subject.isNumeric()) {
      JsonOut.number(json, "value", items.number(item));
    } else {
      json.writeStringField("value", subject.text(flow));
    }
    if (items.has(Field.COUNT)) {
      json.writeNumberField("count", items.get(Field.COUNT, item));
    }
    if (items.has(Field.WEIGHT)) {
      JsonOut.number(json, "weight", items.getReal(Field.WEIGHT, item));
    }
    if (items.has(Field.LOG_KEY)) {
      json.writeNumberField("log_key", items.getReal(Field.LOG_KEY, item));
    }
    if (subject.hasFlow()) {
      json.writeStringField("proto", FlowField.PROTO.of(flow));
      json.writeStringField("src", FlowField.SRC.of(flow));
      json.writeStringField("dst", FlowField.DST.of(flow));
      JsonOut.number(json, "src_port", flow.srcPort() < 0 ? null : flow.srcPort());
      JsonOut.number(json, "dst_port", flow.dstPort() < 0 ? null : flow.dstPort());
    } else if (!subject.isNumeric()) {
      json.writeStringField(subject == Subject.SRC ? "src" : "dst", subject.text(flow));
    }
  }

  /**
   * A list that was read.
   *
   * @param items its items
   * @param subject what they are; null if there are none
   */
  public record Listed(Items items, @Nullable Subject subject) {}

  /** Reads the list that the parser stands at the start of. */
  public static Listed readList(JsonParser json) throws IOException {
    JsonValues.require(json, JsonToken.START_ARRAY, "a list");
    List<ItemJson> list = new ArrayList<>();
    while (json.nextToken() != JsonToken.END_ARRAY) {
      list.add(new ItemJson(json));
    }
    Items items = new Items(list.size());
    for (int item = 0; item < items.size(); item++) {
      list.get(item).copyTo(items, item, list.get(0).subject());
    }
    return new Listed(items, list.isEmpty() ? null : list.get(0).subject());
  }

  private ItemJson(JsonParser json) throws IOException {
    JsonValues.require(json, JsonToken.START_OBJECT, "an object");
    for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
      if (json.nextToken() != JsonToken.VALUE_NULL) {
        read(key, json);
      }
    }
  }

  private void read(String key, JsonParser json) throws IOException {
    switch (key) {
      case "index" -> index = JsonValues.whole(json);
      case "count" -> count = JsonValues.whole(json);
      case "value" ->
          value = json.hasToken(JsonToken.VALUE_STRING) ? null : JsonValues.number(json);
      case "weight" -> weight = JsonValues.number(json).doubleValue();
      case "log_key" -> logKey = JsonValues.number(json).doubleValue();
      case "proto" -> proto = JsonValues.text(json);
      case "src" -> src = Addresses.parse(JsonValues.text(json));
      case "dst" -> dst = Addresses.parse(JsonValues.text(json));
      case "src_port" -> srcPort = JsonValues.whole(json);
      case "dst_port" -> dstPort = JsonValues.whole(json);
      case "time" -> {
        time = JsonValues.time(json);
        zoned = JsonValues.isZoned(json);
      }
      default -> json.skipChildren();
    }
  }

  private Subject subject() {
    if (count == null) {
      return proto == null ? Subject.READINGS : Subject.PACKETS;
    }
    if (proto != null) {
      return Subject.FLOW;
    }
    return src != null ? Subject.SRC : dst != null ? Subject.DST : Subject.IDS;
  }

  private void copyTo(Items items, int item, Subject subject) {
    if (subject != subject()
        || (subject.isNumeric() && value == null)
        || (index == null) == (count == null)) {
      throw new IllegalArgumentException(
          "item " + item + " of its sample lacks a key, or is unlike the first");
    }
    if (value != null) {
      if (subject == Subject.IDS) {
        items.set(Field.ID, item, value.longValue());
      } else {
        items.setReal(Field.VALUE, item, value.doubleValue());
      }
    }
    if (index != null) {
      items.set(Field.INDEX, item, index);
    }
    if (count != null) {
      items.set(Field.COUNT, item, count);
    }
    if (weight != null) {
      items.setReal(Field.WEIGHT, item, weight);
    }
    if (logKey != null) {
      items.setReal(Field.LOG_KEY, item, logKey);
    }
    if (time != Event.NO_TIME) {
      items.set(Field.TIME, item, time);
      items.set(Field.ZONED, item, zoned ? 1 : 0);
    }
    if (subject != Subject.READINGS && subject != Subject.IDS) {
      items.setFlow(item, flow());
    }
  }

  private Flow flow() {
    Flow flow = new Flow();
    Address from = src == null ? NOWHERE : src;
    Address to = dst == null ? NOWHERE : dst;
    int version = Math.max(from.version(), to.version());
    int protocol = proto == null ? 0 : Protocols.parse(proto);
    if (version == 0) {
      Protocols.setNonIp(flow, protocol);
      return flow;
    }
    flow.setIp(version, protocol, from.high(), from.low(), to.high(), to.low());
    if (srcPort >= 0 && dstPort >= 0) {
      flow.setPorts((int) srcPort, (int) dstPort);
    }
    return flow;
  }
}
