package dev.thimble.agent.event;

import java.util.List;
import java.util.Locale;

/** What a source's events are. Stored formats and JSON know a kind by its {@link #label}. */
public enum EventKind {
  /** Numbers from a sensor or a log. A record is a row of text. */
  READINGS("rows", List.of()),
  /** Packets, whose value is their length on the wire. A record is the captured packet. */
  PACKETS(
      "packets", List.of("proto", "port", "src_port", "dst_port", "host", "src", "dst", "flow")),
  /** Blocks of a signal, each with a measure of its readings. A record is a WAV file. */
  BLOCKS("waveforms", List.of());

  private final String records;

  @SuppressWarnings("ImmutableEnumChecker")
  private final List<String> fields;

  EventKind(String records, List<String> fields) {
    this.records = records;
    this.fields = fields;
  }

  /** The kind with this label, or an IllegalArgumentException. */
  public static EventKind named(String label) {
    for (EventKind kind : values()) {
      if (kind.label().equals(label)) {
        return kind;
      }
    }
    throw new IllegalArgumentException(
        "its events are of the kind \"" + label + "\", which needs a newer Thimble");
  }

  /** Its name in results and messages. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** What its records are called, such as {@code rows}. */
  public String records() {
    return records;
  }

  /** Whether a question may name this field. Every event has a value and a weight. */
  public boolean has(String field) {
    return field.equals("value") || field.equals("weight") || fields.contains(field);
  }

  /** Whether its items hold a {@link Flow}: a protocol, addresses and ports. */
  public boolean hasFlow() {
    return has("flow");
  }

  /** Whether its records are lines of text, which may stand under a header. */
  public boolean isText() {
    return this == READINGS;
  }
}
