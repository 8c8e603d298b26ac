package dev.thimble.agent.format.text.column;

import dev.thimble.agent.format.io.Dialect;
import dev.thimble.agent.format.text.syntax.Line;
import dev.thimble.agent.format.text.syntax.Row;
import dev.thimble.agent.support.settings.Settings;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * What the first records of a text show, when they are read in one way.
 *
 * @param flags those that read them in this way
 * @param row finds the columns in a record
 * @param preamble the lines above the first row of data
 * @param strays rows above that one that do not fit it, and count as skipped
 * @param hasRows whether any row of data was seen
 * @param refusal why the text must not be read so, even if no other way is better
 */
public record Table(
    Settings flags,
    Row row,
    List<Column> columns,
    List<Line> preamble,
    List<Line> strays,
    boolean hasRows,
    @Nullable String refusal) {
  public static final int MAX_COLUMNS = 16_384;

  /** A table whose columns are found by name. The syntax is null for a pattern. */
  public static Table keyed(
      Dialect.@Nullable Syntax syntax, Row row, List<Column> columns, boolean hasRows) {
    Settings flags =
        Settings.NONE.with(
            Dialect.SYNTAX, syntax == null ? null : syntax.name().toLowerCase(Locale.ROOT));
    return new Table(flags, row, columns, List.of(), List.of(), hasRows, null);
  }

  public Table withColumns(List<Column> others) {
    return new Table(flags, row, others, preamble, strays, hasRows, refusal);
  }

  /** 0 if columns are found by name. */
  public char delimiter() {
    return flags.get(Dialect.DELIMITER, '\0');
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
        && delimiter() == other.delimiter()
        && (delimiter() == 0 || names().equals(other.names()));
  }

  private List<String> names() {
    return columns.stream().map(Column::name).toList();
  }
}
