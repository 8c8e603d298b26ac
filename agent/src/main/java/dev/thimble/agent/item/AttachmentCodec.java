package dev.thimble.agent.item;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.codec.JsonTree;
import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.EventKind;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.ByteWriter;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/**
 * The attachments of one list of items, in order, as bytes or as JSON. Rows mostly share their
 * header, so it is written only where it changes. What does not fit is an IllegalArgumentException.
 */
final class AttachmentCodec {
  private static final int NONE = 0;
  private static final int LIKE_THE_LAST = 1;
  private static final int NEW_FORM = 2;
  private static final String BASE64 = "_base64";

  private EventKind kind = EventKind.READINGS;
  private byte[] header = Event.NO_HEADER;

  void write(ByteWriter out, @Nullable Attachment record) {
    if (record == null) {
      out.count(NONE);
      return;
    }
    if (record.kind() == kind && Arrays.equals(record.header(), header)) {
      out.count(LIKE_THE_LAST);
    } else {
      kind = record.kind();
      header = record.header();
      out.count(NEW_FORM).text(kind.label()).block(header);
    }
    out.block(record.bytes());
  }

  @Nullable Attachment read(ByteReader in) {
    long form = in.count(NEW_FORM);
    if (form == NEW_FORM) {
      kind = EventKind.named(in.text());
      header = in.block();
    }
    return form == NONE ? null : new Attachment(kind, header, in.block()).checked();
  }

  /** Adds its keys to an item's open object. */
  void write(JsonGenerator json, @Nullable Attachment record) throws IOException {
    if (record != null && !record.kind().isText()) {
      json.writeBinaryField(keyOf(record.kind()), record.bytes());
    } else if (record != null) {
      if (!Arrays.equals(record.header(), header)) {
        header = record.header();
        writeText(json, "header", header);
      }
      writeText(json, keyOf(record.kind()), record.bytes());
    }
  }

  @Nullable Attachment read(JsonTree item) {
    byte[] newHeader = readText(item, "header");
    header = newHeader == null ? header : newHeader;
    for (EventKind each : EventKind.values()) {
      byte[] bytes = each.isText() ? readText(item, keyOf(each)) : decode(item, keyOf(each));
      if (bytes != null) {
        return new Attachment(each, each.isText() ? header : Event.NO_HEADER, bytes).checked();
      }
    }
    return null;
  }

  private static String keyOf(EventKind kind) {
    return switch (kind) {
      case READINGS -> "row";
      case PACKETS -> "packet";
      case BLOCKS -> "wav";
    };
  }

  private static void writeText(JsonGenerator json, String key, byte[] bytes) throws IOException {
    String text = new String(bytes, StandardCharsets.UTF_8);
    if (Arrays.equals(text.getBytes(StandardCharsets.UTF_8), bytes)) {
      json.writeStringField(key, text);
    } else {
      json.writeBinaryField(key + BASE64, bytes);
    }
  }

  private static byte @Nullable [] readText(JsonTree item, String key) {
    return item.get(key).isNull()
        ? decode(item, key + BASE64)
        : item.get(key).text().getBytes(StandardCharsets.UTF_8);
  }

  private static byte @Nullable [] decode(JsonTree item, String key) {
    if (item.get(key).isNull()) {
      return null;
    }
    String text = item.get(key).text();
    try {
      return Base64.getDecoder().decode(text);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("\"" + key + "\" must be base64", e);
    }
  }
}
