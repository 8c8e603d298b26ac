package dev.thimble.agent.format.text.layout;

import dev.thimble.agent.format.text.column.Cell;
import dev.thimble.agent.format.text.column.Cell.Kind;
import dev.thimble.agent.format.text.column.Column;
import dev.thimble.agent.format.text.column.Names;
import dev.thimble.agent.format.text.column.Table;
import dev.thimble.agent.format.text.syntax.NamedRow;
import dev.thimble.agent.format.text.time.Calendars;
import dev.thimble.agent.format.text.time.TimeColumns;
import java.util.List;
import java.util.Set;

/** Tells the columns that hold measurements from those that say where, when and which. */
public final class Measurements {
  private static final int ROWS_TO_TRUST_A_RISE = 8;
  // The last word of a name that is never a measurement's.
  private static final Set<String> LABELS =
      Names.words(
          "id idx uid uuid serial sn mac addr address seq seqno sequence ttl status ok flag flags code"
              + " version ver fw firmware crc checksum mic pid lat latitude lon lng longitude uptime"
              + " elapsed millis micros unixtime timestamp");
  // The same, if the numbers are whole, and few or counting.
  private static final Set<String> MAYBE_LABELS =
      Names.words(
          "channel chan ch sensor device dev node station site location loc room zone unit pin port"
              + " type kind model mode state table protocol subtype button valid error err alarm"
              + " number num no nr sample packet frame step run iteration loop cycle counter msg qos");
  private static final Set<String> HEIGHTS = Names.words("alt altitude elevation elev ele long");

  /** The best first. */
  public enum Rank {
    MEASUREMENT,
    /** It has another role, or is seldom there. */
    SECOND_CHOICE,
    /** It may be a measurement, but has no number yet or is called a time. */
    DOUBTFUL,
    BOOKKEEPING,
    EMPTY_BOOKKEEPING,
    NONE
  }

  private final List<Column> columns;
  private final int mostCells;
  private final boolean placed;

  public Measurements(Table table) {
    columns = table.columns();
    mostCells = table.row() instanceof NamedRow row ? row.commonest : 0;
    placed =
        columns.stream().anyMatch(column -> column.name().matches("(?i)(gps.?)?lat(itude)?\\b.*"));
  }

  public Rank rank(int index) {
    Column column = columns.get(index);
    if (column.kind() == Kind.MISSING) {
      return isBookkeeping(index) ? Rank.EMPTY_BOOKKEEPING : Rank.DOUBTFUL;
    } else if (column.kind() != Kind.NUMBER) {
      return Rank.NONE;
    } else if (Names.isTime(column.name()) && TimeColumns.isDuration(column)) {
      return Rank.DOUBTFUL;
    } else if (isBookkeeping(index)) {
      return Rank.BOOKKEEPING;
    }
    // A setting that a logger prints when it starts is named as a reading is.
    int count = column.cells().size();
    return 8 * count < mostCells || (count == 1 && mostCells > 1)
        ? Rank.SECOND_CHOICE
        : Rank.MEASUREMENT;
  }

  private boolean isBookkeeping(int index) {
    Column column = columns.get(index);
    String name = column.name();
    List<String> words = Names.wordsOf(name);
    String last = words.isEmpty() ? "" : words.get(words.size() - 1);
    if (Names.isTime(name)
        || Names.isCalendarPart(name)
        || Names.isCounter(name)
        || LABELS.contains(last)
        || (placed && HEIGHTS.contains(last))
        || Calendars.isDayBeforeClock(columns, index)) {
      return true;
    }
    if (column.kind() != Kind.NUMBER || name.equalsIgnoreCase("value")) {
      return false;
    }
    List<Cell> cells = column.typical();
    boolean counts = column.isWhole() && column.stepsBy(1, 1);
    if (MAYBE_LABELS.contains(last) && column.isWhole() && !column.cells().get(0).hasAffixes()) {
      return counts
          || column.distinct() == 1
          || column.isWithin(0, 16)
          || (column.distinct() <= 4 && 3 * column.distinct() <= cells.size());
    }
    boolean many = cells.size() >= ROWS_TO_TRUST_A_RISE;
    if (counts
        && (many
            || (cells.size() > 1 && name.isEmpty())
            || ((cells.size() > 1 || index == 0) && Math.abs(cells.get(0).number()) <= 1))) {
      return true;
    }
    if (index == 1 && columns.get(0).isSpelled("\\$[A-Z]{5}")) {
      // NMEA's time of day.
      return true;
    }
    boolean fromZero =
        many
            && name.isEmpty()
            && column.stepsBy(Double.MIN_VALUE, Double.MAX_VALUE)
            && cells.get(0).number() >= 0
            && 2 * cells.get(0).number() <= cells.get(1).number();
    boolean elapses =
        fromZero
            || (name.matches("t|(?i)t[ _(\\[]+m?s\\W?|ms|s|secs?|seconds")
                && column.stepsBy(0, Double.MAX_VALUE));
    return index == 0 && (elapses || (many && column.rises()));
  }
}
