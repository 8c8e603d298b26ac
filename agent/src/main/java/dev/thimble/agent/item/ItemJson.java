package dev.thimble.agent.item;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.codec.JsonOut;
import dev.thimble.agent.codec.JsonTree;
import dev.thimble.agent.event.Addresses;
import dev.thimble.agent.event.Addresses.Address;
import dev.thimble.agent.event.Flow;
import dev.thimble.agent.event.FlowField;
import dev.thimble.agent.event.Protocols;
import java.io.IOException;
import java.util.List;

/** An item as JSON, in both directions. What does not fit is an IllegalArgumentException. */
public final class ItemJson {
  private static final Address NOWHERE = new Address(0, 0, 0);

  private ItemJson() {}

  /** Writes items as a list. */
  public static void write(JsonGenerator json, Items items, Subject subject) throws IOException {
    json.writeStartArray();
    AttachmentCodec attachments = new AttachmentCodec();
    for (int item = 0; item < items.size(); item++) {
      json.writeStartObject();
      writeKeys(json, items, item, subject);
      attachments.write(json, items.attachment(item));
      json.writeEndObject();
    }
    json.writeEndArray();
  }

  /** Writes the first item, with its record, into an open object. */
  public static void writeFirst(JsonGenerator json, Items items, Subject subject)
      throws IOException {
    writeKeys(json, items, 0, subject);
    new AttachmentCodec().write(json, items.attachment(0));
  }

  private static void writeKeys(JsonGenerator json, Items items, int item, Subject subject)
      throws IOException {
    Flow flow = items.flow(item, new Flow());
    if (items.has(Field.INDEX) && items.get(Field.INDEX, item) != Items.NO_INDEX) {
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
      json.writeStringField(subject.label(), subject.text(flow));
    }
  }

  /** What the items of a list are, as far as the first one's keys tell. */
  public static Subject subjectOf(JsonTree item) {
    boolean hasFlow = !item.get("proto").isNull();
    if (item.get("count").isNull()) {
      return hasFlow ? Subject.PACKETS : Subject.READINGS;
    }
    if (hasFlow) {
      return Subject.FLOW;
    }
    return !item.get("src").isNull()
        ? Subject.SRC
        : !item.get("dst").isNull() ? Subject.DST : Subject.IDS;
  }

  /** Reads a list of items. */
  public static Items read(JsonTree list) {
    return read(list.elements());
  }

  /** Reads items. */
  public static Items read(List<JsonTree> list) {
    Items items = new Items(list.size());
    AttachmentCodec attachments = new AttachmentCodec();
    Subject subject = items.size() == 0 ? Subject.READINGS : subjectOf(list.get(0));
    for (int item = 0; item < items.size(); item++) {
      JsonTree json = list.get(item);
      if (subject != subjectOf(json)
          || (subject.isNumeric() && json.get("value").isNull())
          || (subject.keyWords() > 0 && !json.get("index").isNull())) {
        throw new IllegalArgumentException(
            "item " + item + " of its sample lacks a key, or is unlike the first");
      }
      read(json, subject, items, item);
      items.attach(item, attachments.read(json));
    }
    return items;
  }

  private static void read(JsonTree json, Subject subject, Items items, int item) {
    if (subject == Subject.IDS) {
      items.set(Field.ID, item, json.get("value").number().longValue());
    } else if (subject.isNumeric()) {
      items.setReal(Field.VALUE, item, json.get("value").real());
    }
    if (subject.keyWords() > 0) {
      items.set(Field.COUNT, item, json.get("count").whole());
    } else {
      items.set(Field.INDEX, item, json.get("index").whole(Items.NO_INDEX));
    }
    for (Field field : List.of(Field.WEIGHT, Field.LOG_KEY)) {
      JsonTree real = json.get(JsonOut.keyOf(field));
      if (!real.isNull()) {
        items.setReal(field, item, real.real());
      }
    }
    JsonTree time = json.get("time");
    if (!time.isNull()) {
      items.set(Field.TIME, item, time.time());
      items.set(Field.ZONED, item, time.isZoned() ? 1 : 0);
    }
    if (subject.kind().hasFlow()) {
      items.setFlow(item, readFlow(json));
    }
  }

  private static Flow readFlow(JsonTree json) {
    Flow flow = new Flow();
    Address from = json.get("src").isNull() ? NOWHERE : Addresses.parse(json.get("src").text());
    Address to = json.get("dst").isNull() ? NOWHERE : Addresses.parse(json.get("dst").text());
    int version = Math.max(from.version(), to.version());
    int protocol = Protocols.parse(json.get("proto").text("0"));
    if (version == 0) {
      Protocols.setNonIp(flow, protocol);
      return flow;
    }
    flow.setIp(version, protocol, from.high(), from.low(), to.high(), to.low());
    long srcPort = json.get("src_port").whole(-1);
    long dstPort = json.get("dst_port").whole(-1);
    if (srcPort >= 0 && dstPort >= 0) {
      flow.setPorts((int) srcPort, (int) dstPort);
    }
    return flow;
  }
}
