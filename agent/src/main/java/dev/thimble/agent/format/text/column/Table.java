package dev.thimble.agent.format.text.column;

import dev.thimble.agent.format.text.syntax.Line;
import dev.thimble.agent.format.text.syntax.Row;
import java.util.List;

/**
 * What the first records tell of a text trace.
 *
 * @param row finds the columns in a record
 * @param preamble the lines above the first row of data
 * @param strays rows above that one that do not fit it, and count as skipped
 * @param delimiter 0 if columns are found by name
 * @param hasRows whether any row of data was seen
 */
public record Table(
    Row row,
    List<Column> columns,
    List<Line> preamble,
    List<Line> strays,
    char delimiter,
    boolean hasRows) {
  public static final int MAX_COLUMNS = 16_384;

  public static Table keyed(Row row, List<Column> columns, boolean hasRows) {
    return new Table(row, columns, List.of(), List.of(), '\0', hasRows);
  }

  public Table withColumns(List<Column> others) {
    return new Table(row, others, preamble, strays, delimiter, hasRows);
  }

  /** Whether a line above the rows names the columns. */
  public boolean hasHeader() {
    return !preamble.isEmpty()
        && columns.stream()
            .anyMatch(c -> !c.name().isEmpty() && !c.name().equals(c.affixes().key()));
  }

  /** Whether the records of both can stand in one file. */
  public boolean isLike(Table other) {
    return row.getClass() == other.row.getClass()
        && delimiter == other.delimiter
        && (delimiter == 0 || names().equals(other.names()));
  }

  private List<String> names() {
    return columns.stream().map(Column::name).toList();
  }
}
