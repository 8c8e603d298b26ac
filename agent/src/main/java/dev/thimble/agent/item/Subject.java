package dev.thimble.agent.item;

import dev.thimble.agent.codec.JsonOut;
import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.event.Flow;
import dev.thimble.agent.event.FlowField;

/** What the items of a sample are: events of some kind, or the distinct values of a field. */
public enum Subject {
  /** Events with a numeric value. */
  READINGS(EventKind.READINGS, 0),
  /** Packets, whose value is their length. */
  PACKETS(EventKind.PACKETS, 0),
  /** Distinct integers. */
  IDS(EventKind.READINGS, 1),
  /** Distinct source addresses. */
  SRC(EventKind.PACKETS, 3),
  /** Distinct destination addresses. */
  DST(EventKind.PACKETS, 3),
  /** Distinct flows: protocol, addresses and ports. */
  FLOW(EventKind.PACKETS, 5),
  /** Blocks of a signal. */
  BLOCKS(EventKind.BLOCKS, 0);

  private final EventKind kind;
  private final int keyWords;

  Subject(EventKind kind, int keyWords) {
    this.kind = kind;
    this.keyWords = keyWords;
  }

  /** The subject of a sample of such events. */
  public static Subject of(EventKind kind) {
    return valueOf(kind.name());
  }

  /** The subject with this label, or an IllegalArgumentException. */
  public static Subject named(String label) {
    Subject subject = JsonOut.named(values(), label);
    return subject == null ? of(EventKind.named(label)) : subject;
  }

  /** Its name in messages and stored formats. */
  public String label() {
    return JsonOut.keyOf(this);
  }

  /** The kind of event that the items are, or were taken from. */
  public EventKind kind() {
    return kind;
  }

  /** Words in a distinct key, or 0 if the items are events. */
  public int keyWords() {
    return keyWords;
  }

  /** Whether an item's value is a number, and so has quantiles. */
  public boolean isNumeric() {
    return keyWords <= 1;
  }

  /** Whether a question about such items may name this field. */
  public boolean has(String field) {
    if (keyWords == 0) {
      return kind.has(field);
    }
    return field.equals("count")
        || switch (this) {
          case IDS -> field.equals("value");
          case FLOW -> kind.has(field) && !EventKind.READINGS.has(field);
          default -> field.equals(label());
        };
  }

  /** A distinct value that is no number, as text: an address or a flow. */
  public String text(Flow flow) {
    return String.valueOf(FlowField.valueOf(name()).of(flow));
  }

  /** Whether items have a protocol, both addresses and ports. */
  public boolean hasFlow() {
    return has("flow");
  }
}
