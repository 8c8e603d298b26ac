package dev.thimble.agent.event;

import org.jspecify.annotations.Nullable;

/**
 * A view of the event a source stands on, valid until the source moves on.
 *
 * <p>No method allocates, except to report an error. All but {@link #value} may do their work only
 * when asked, since most events are skipped. A field that is not what the caller asks for is an
 * {@code InputException} that names the place.
 */
public interface Event {
  /** The time of an event that has none. */
  long NO_TIME = Long.MIN_VALUE;

  /** The header of a record that has none. */
  @SuppressWarnings("MutablePublicArray")
  byte[] NO_HEADER = {};

  /** The reading, or a packet's length on the wire. Always finite. */
  double value();

  /** Whether the value is an integer that {@link #wholeValue} can give exactly. */
  default boolean isWhole() {
    return Math.abs(value()) < 0x1p63 && value() == Math.rint(value());
  }

  /** The value as an exact 64-bit integer, also where a double would round it. */
  default long wholeValue() {
    return (long) value();
  }

  /**
   * Whether the value ends the input with no line end after it, and so may lack its last digits.
   */
  default boolean mayBeCutOff() {
    return false;
  }

  /** The event's stamp, which {@link Timeline#settle} turns into a time, or {@link #NO_TIME}. */
  long time();

  /** The weight: finite and not negative. 1 when none was asked for. */
  default double weight() {
    return 1;
  }

  /** The weight as an exact integer that is not negative. */
  default long wholeWeight() {
    return 1;
  }

  /** What the event adds to its value's count. 1 when no column was asked for. */
  default long change() {
    return 1;
  }

  /** Decodes a packet's addresses and ports. Anything else clears them. */
  default void flow(Flow into) {
    into.clear();
  }

  /** The length of the whole row or packet, in the form that the source's writer takes. */
  default int recordLength() {
    return 0;
  }

  /** Copies {@link #recordLength} bytes. */
  default void copyRecord(byte[] into, int offset) {}

  /** The lines that a row stands under, each with its line feed. The array must not be changed. */
  default byte[] recordHeader() {
    return NO_HEADER;
  }

  /** The event as its reader gave it, before any view changed it; null if its record is gone. */
  default @Nullable Event original() {
    return null;
  }

  /** Where the event stands, for an error: {@code log.csv:14} or {@code a.pcap: packet 7}. */
  String place();
}
