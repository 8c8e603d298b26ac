package dev.thimble.agent.item;

import dev.thimble.agent.event.Event;
import java.util.List;

/** A column of {@link Items}. Snapshots depend on the order, so add only at the end. */
public enum Field {
  /** The event's position in its window. */
  INDEX,
  /** The value, as the bits of a double. */
  VALUE,
  /** Nanoseconds since the epoch, or {@link Event#NO_TIME}. */
  TIME,
  /** 1 if the time is UTC, 0 if its zone is unknown. */
  ZONED,
  /** The weight, as the bits of a double. */
  WEIGHT,
  /** The logarithm of a weighted item's random key, as the bits of a double. */
  LOG_KEY,
  /** A distinct integer. */
  ID,
  /** A distinct value's count. */
  COUNT,
  /** Word 0 of a {@code Flow}. */
  PROTOCOL_AND_PORTS,
  /** Word 1 of a flow. */
  SRC_HIGH,
  /** Word 2 of a flow. */
  SRC_LOW,
  /** Word 3 of a flow. */
  DST_HIGH,
  /** Word 4 of a flow. */
  DST_LOW;

  /** The five words of a flow, in order. */
  public static final List<Field> FLOW =
      List.of(PROTOCOL_AND_PORTS, SRC_HIGH, SRC_LOW, DST_HIGH, DST_LOW);

  /** Whether the words are the bits of doubles. */
  public boolean isReal() {
    return this == VALUE || this == WEIGHT || this == LOG_KEY;
  }

  /** What an item holds in a column that its sample lacks. */
  long absent() {
    return this == TIME ? Event.NO_TIME : this == WEIGHT ? Double.doubleToLongBits(1) : 0;
  }
}
