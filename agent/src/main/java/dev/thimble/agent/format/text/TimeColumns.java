package dev.thimble.agent.format.text;

import dev.thimble.agent.format.io.Notices;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.number.DateText;
import dev.thimble.agent.format.text.Cell.Kind;
import dev.thimble.agent.support.InputException;
import java.util.List;

/**
 * Where a table's times stand, and how they are written.
 *
 * @param column the date's column, or the whole time's; -1 if there is none
 * @param clock the column with the time of day, or -1
 * @param unit for a time written as a number, the power of ten that gives nanoseconds
 */
record TimeColumns(int column, int clock, int unit) {
  static final int TEXT = -1;
  static final int SPREADSHEET_DAYS = -2;
  static final TimeColumns NONE = new TimeColumns(-1, -1, TEXT);

  /** Chooses among the columns, but never {@code value}. */
  static TimeColumns choose(List<Column> columns, int value, ReadOptions options, String name) {
    String given = options.dialect().timeColumn();
    if ("none".equalsIgnoreCase(given)) {
      return NONE;
    }
    if (given != null) {
      int index = Names.require(columns, given, name);
      int date = first(columns, Kind.DATE);
      return switch (columns.get(index).kind()) {
        case NUMBER -> numeric(columns, index, options, name);
        case CLOCK -> date < 0 ? dated(columns, index) : new TimeColumns(date, index, TEXT);
        default -> dated(columns, index);
      };
    }
    if (first(columns, Kind.DATE) >= 0) {
      return dated(columns, first(columns, Kind.DATE));
    }
    int named = -1;
    for (int i = 0; i < columns.size() && columns.size() > 1; i++) {
      Column column = columns.get(i);
      if (i == value || column.kind() != Kind.NUMBER) {
        continue;
      }
      boolean unitGiven = options.dialect().timeUnitNanos() > 0;
      if (Names.hintsAtTime(column.name())
          && (epochUnit(column) >= 0 || (unitGiven && column.stepsBy(0, Double.MAX_VALUE)))) {
        return numeric(columns, i, options, name);
      }
      named = named < 0 && Names.isTime(column.name()) ? i : named;
    }
    if (named >= 0) {
      return numeric(columns, named, options, name);
    }
    int clock = first(columns, Kind.CLOCK);
    return clock >= 0 && options.needsTimes() ? new TimeColumns(clock, -1, TEXT) : NONE;
  }

  private static int first(List<Column> columns, Kind kind) {
    return columns.stream().map(Column::kind).toList().indexOf(kind);
  }

  /** Pairs a date that has no time of day with the column that has it. */
  private static TimeColumns dated(List<Column> columns, int date) {
    DateText text = new DateText();
    List<Cell> dates = columns.get(date).typical();
    byte[] day = dates.isEmpty() ? new byte[0] : dates.get(0).bytes();
    if (!text.parse(day, 0, day.length) || text.hasClock()) {
      return new TimeColumns(date, -1, TEXT);
    }
    int clock = first(columns, Kind.CLOCK);
    if (clock < 0 && date + 1 < columns.size() && Names.isTime(columns.get(date + 1).name())) {
      // Such as 18.00.00, which is a time of day only beside a date.
      List<Cell> cells = columns.get(date + 1).typical();
      boolean dotted =
          !cells.isEmpty() && cells.get(0).raw().matches("\\d\\d?[.-]\\d\\d[.-]\\d\\d");
      clock = dotted ? date + 1 : -1;
    }
    return new TimeColumns(date, clock, TEXT);
  }

  private static TimeColumns numeric(
      List<Column> columns, int index, ReadOptions options, String name) {
    Column column = columns.get(index);
    long nanos = options.dialect().timeUnitNanos();
    if (nanos > 0) {
      return new TimeColumns(index, -1, Long.toString(nanos).length() - 1);
    }
    if (column.isWhole() && (column.isWithin(19e6, 21e6) || column.isWithin(19e12, 21e12))) {
      return dated(columns, index);
    }
    if (epochUnit(column) >= 0) {
      return new TimeColumns(index, -1, epochUnit(column));
    }
    Notices notices = new Notices(options.quiet());
    String about = name + ": column " + TextEncoding.shown(Names.label(columns, index));
    if (column.isWithin(25_569, 60_000)
        && (!column.isWhole() || column.name().matches("(?i).*dat.*"))) {
      notices.info(about + " is read as a spreadsheet's days; if it is not, give --time-unit");
      return new TimeColumns(index, -1, SPREADSHEET_DAYS);
    }
    String doubt = about + " holds times in no known unit; give --time-unit s, ms, us or ns";
    if (options.needsTimes()) {
      throw new InputException(doubt);
    }
    notices.info(doubt + " to use them");
    return NONE;
  }

  /** The unit in which the middle value falls between 1985 and 2100, or -1. */
  private static int epochUnit(Column column) {
    List<Cell> cells = column.typical();
    double seconds = cells.get(cells.size() / 2).number();
    double least = Names.isTime(column.name()) ? 4.8e8 : 9e8;
    for (int unit = 9; unit >= 0; unit -= 3, seconds /= 1000) {
      if (seconds >= least && seconds <= 4.1e9) {
        return column.name().isEmpty()
                && !column.stepsBy(-seconds * Math.pow(10, 6 - unit), Double.MAX_VALUE)
            ? -1
            : unit;
      }
    }
    return -1;
  }
}
