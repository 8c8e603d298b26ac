package dev.thimble.agent.item;

import dev.thimble.agent.event.Flow;
import dev.thimble.agent.event.FlowField;

/** What the items of a sample are. Snapshots depend on the names and on their order. */
public enum Subject {
  /** Events with a numeric value. */
  READINGS(0),
  /** Packets, whose value is their length. */
  PACKETS(0),
  /** Distinct integers. */
  IDS(1),
  /** Distinct source addresses. */
  SRC(3),
  /** Distinct destination addresses. */
  DST(3),
  /** Distinct flows: protocol, addresses and ports. */
  FLOW(5);

  private final int keyWords;

  Subject(int keyWords) {
    this.keyWords = keyWords;
  }

  /** Words in a distinct key, or 0 if the items are events. */
  public int keyWords() {
    return keyWords;
  }

  /** Whether an item's value is a number, and so has quantiles. */
  public boolean isNumeric() {
    return keyWords <= 1;
  }

  /** A distinct value that is no number, as text: an address or a flow. */
  public String text(Flow flow) {
    return String.valueOf(FlowField.valueOf(name()).of(flow));
  }

  /** Whether items have a protocol, both addresses and ports. */
  public boolean hasFlow() {
    return this == PACKETS || this == FLOW;
  }
}
