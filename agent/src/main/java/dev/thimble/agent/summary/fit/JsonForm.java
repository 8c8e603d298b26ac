package dev.thimble.agent.summary.fit;

import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.item.Field;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.item.Subject;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.json.Payload;
import dev.thimble.agent.summary.json.ResultJson;
import dev.thimble.agent.summary.report.Report;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** A result as a line of JSON, with its line feed. */
public enum JsonForm implements ResultForm {
  FULL(Payload.FULL),
  SUMMARY(Payload.SUMMARY);

  // Each with its key and punctuation. A number has at most 24 characters.
  private static final long INDEX = "{\"index\":,},".length();
  private static final long NUMBER = "\"log_key\":,".length() + 24L;
  private static final int TIME = "\"time\":\"2026-01-01T00:00:00.123456789Z\",".length();
  private static final int ADDRESSES =
      "\"proto\":\"icmp6\",\"src\":\"\",\"dst\":\"\",\"src_port\":65535,\"dst_port\":65535,"
              .length()
          + 2 * 39;
  // The size, and the population or the threshold of a sample that was cut.
  private static final int DESIGN = 48;

  private final Payload payload;

  JsonForm(Payload payload) {
    this.payload = payload;
  }

  /** The form of this payload. */
  public static JsonForm of(Payload payload) {
    return payload == Payload.FULL ? FULL : SUMMARY;
  }

  @Override
  public byte[] encode(Report report) {
    return ResultJson.line(report, payload).getBytes(StandardCharsets.UTF_8);
  }

  @Override
  public long mostSampleBytes(Summary window, int size) {
    Items items = window.items();
    long item = INDEX + Long.toString(window.tally().seen()).length() + TIME + NUMBER;
    for (Field field : List.of(Field.WEIGHT, Field.LOG_KEY, Field.COUNT)) {
      item += items.has(field) ? NUMBER : 0;
    }
    Subject subject = window.design().subject();
    // A distinct address or flow stands in its item a second time, as its value.
    item += !subject.kind().hasFlow() ? 0 : subject.isNumeric() ? ADDRESSES : 2 * ADDRESSES;
    return this == SUMMARY || size == 0 ? 0 : DESIGN + size * item;
  }

  @Override
  public int usualItemBytes(Summary window) {
    return window.design().subject().kind().hasFlow() ? 160 : 60;
  }

  @Override
  public boolean isText() {
    return true;
  }

  // A control character of a row takes six bytes. Other records are in base64.
  @Override
  public long mostRecordBytes(EventKind kind, long length) {
    return 2 * NUMBER + (kind.isText() ? 6 * length : length * 4 / 3);
  }
}
