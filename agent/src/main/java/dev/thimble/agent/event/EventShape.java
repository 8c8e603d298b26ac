package dev.thimble.agent.event;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a source's events carry, so that only those columns are allocated.
 *
 * @param kind what they are
 * @param timed whether they can have times
 * @param columns the name of each value that a record can hold, or {@code length} for packets
 * @param unit the values' unit, if the source knows it
 * @param recordBytes the length of every record, or 0 if they differ
 */
public record EventShape(
    EventKind kind, boolean timed, List<String> columns, @Nullable String unit, int recordBytes) {
  /** Records of any length. */
  public EventShape(EventKind kind, boolean timed, List<String> columns, @Nullable String unit) {
    this(kind, timed, columns, unit, 0);
  }

  /** Records with one value, of no known unit. */
  public EventShape(EventKind kind, boolean timed, String valueName) {
    this(kind, timed, List.of(valueName), null);
  }

  /** The name of the first value. */
  public String valueName() {
    return columns.get(0);
  }

  /** The shape of one column's events. */
  public EventShape ofColumn(int column) {
    return new EventShape(kind, timed, List.of(columns.get(column)), unit, recordBytes);
  }

  /** The same with another unit. */
  public EventShape withUnit(@Nullable String other) {
    return new EventShape(kind, timed, columns, other, recordBytes);
  }
}
