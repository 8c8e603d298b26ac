package dev.thimble.agent.format.text;

import java.util.List;

/**
 * What the first records tell of a text trace.
 *
 * @param row finds the columns in a record
 * @param preamble the lines above the first row of data
 * @param delimiter 0 for JSON
 * @param hasRows whether any row of data was seen
 */
record Table(Row row, List<Column> columns, List<Line> preamble, char delimiter, boolean hasRows) {
  static final int MAX_COLUMNS = 16_384;

  /** Whether the records of both can stand in one file. */
  boolean isLike(Table other) {
    return row.getClass() == other.row.getClass()
        && delimiter == other.delimiter
        && (delimiter == 0 || names().equals(other.names()));
  }

  private List<String> names() {
    return columns.stream().map(Column::name).toList();
  }
}
