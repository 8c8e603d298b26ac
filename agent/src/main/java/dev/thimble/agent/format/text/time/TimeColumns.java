package dev.thimble.agent.format.text.time;

import dev.thimble.agent.format.io.Dialect;
import dev.thimble.agent.format.io.Notices;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.io.TextEncoding;
import dev.thimble.agent.format.number.DateText;
import dev.thimble.agent.format.text.column.Cell;
import dev.thimble.agent.format.text.column.Cell.Kind;
import dev.thimble.agent.format.text.column.Column;
import dev.thimble.agent.format.text.column.Names;
import dev.thimble.agent.format.text.column.Vocabulary;
import dev.thimble.agent.format.text.syntax.Line;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.settings.Settings;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Where a table's times stand, and how they are written.
 *
 * @param columns those that make up a time, in the order of its form; none if there are no times
 * @param unit for a count, the power of ten that gives nanoseconds
 */
public record TimeColumns(Form form, List<Integer> columns, int unit) {
  public static final TimeColumns NONE = new TimeColumns(Form.TEXT, List.of(), 0);

  private static final Pattern UNIT_IN_NAME =
      Pattern.compile(
          "(?i)(?:^|[ _(\\[/])(?:(s|secs?|seconds)|(ms|msec|millis|milliseconds)|(us|[µμ]s|micros|microseconds)|ns)[)\\]]?$");

  /** How the columns spell a time. */
  public enum Form {
    /** A date, a time of day or both, in as many fields as it takes. */
    TEXT,
    /** Units since 1970. */
    COUNT,
    SPREADSHEET_DAYS,
    /** A number each for year, month and day, and perhaps hour, minute and second. */
    PARTS,
    /** A date, and a number each for the hour and perhaps minute and second. */
    DATE_AND_PARTS,
    /** A date, and a number such as 1030. */
    DATE_AND_HHMM,
    DATE_AND_HHMMSS,
    /** A date on a line above the row, and perhaps a time of day in the row. */
    ABOVE
  }

  private static TimeColumns of(Form form, List<Integer> columns) {
    return new TimeColumns(form, columns, 0);
  }

  /** The first of the columns, or -1. */
  int column() {
    return columns.isEmpty() ? -1 : columns.get(0);
  }

  /**
   * Chooses among the columns, but never one of {@code values}.
   *
   * @param dateLines the lines that hold a date alone
   */
  public static TimeColumns choose(
      List<Column> columns,
      List<Integer> values,
      List<Line> dateLines,
      ReadOptions options,
      String name) {
    return new Choice(columns, values, options, name).make(dateLines);
  }

  /** The flags that choose these times, or that would if times were needed. */
  public Settings flags(List<Column> all, List<Integer> values) {
    int lead = column();
    boolean dated = all.stream().anyMatch(c -> c.kind() == Kind.DATE && !c.seldom());
    for (int i = 0; i < all.size(); i++) {
      Column column = all.get(i);
      if (dated || values.contains(i) || column.seldom()) {
        continue;
      }
      boolean clock = column.kind() == Kind.CLOCK;
      boolean count =
          column.kind() == Kind.NUMBER && Names.isTime(column.name()) && !isDuration(column);
      lead = (clock && columns.contains(i)) || (lead < 0 && (clock || count)) ? i : lead;
    }
    return Settings.NONE
        .with(
            Dialect.TIME_COLUMN,
            form == Form.ABOVE ? Dialect.DATES_ABOVE : lead < 0 ? "none" : Names.pin(all, lead))
        .with(
            Dialect.TIME_UNIT,
            form == Form.COUNT ? List.of("ns", "us", "ms", "s").get(unit / 3) : null);
  }

  private record Choice(
      List<Column> columns, List<Integer> values, ReadOptions options, String name) {
    TimeColumns make(List<Line> dateLines) {
      String given = options.dialect().timeColumn();
      if ("none".equalsIgnoreCase(given)) {
        return NONE;
      }
      int date = dateColumn();
      List<Integer> parts = date < 0 ? Calendars.parts(columns) : List.of();
      int clock = first(Kind.CLOCK);
      TimeColumns above = of(Form.ABOVE, clock < 0 ? List.of() : withTrailers(List.of(clock)));
      if (Dialect.DATES_ABOVE.equals(given) && Names.find(columns, Dialect.DATES_ABOVE, name) < 0) {
        return above;
      }
      if (given != null) {
        int index = Names.require(columns, given, name);
        if (parts.indexOf(index) == 0 && options.dialect().timeUnitNanos() == 0) {
          return of(Form.PARTS, parts);
        }
        TimeColumns paired = date < 0 || date == index ? NONE : withClock(date, index);
        if (paired.column() >= 0 && options.dialect().timeUnitNanos() == 0) {
          return paired;
        }
        return kind(index) == Kind.NUMBER
            ? numeric(index)
            : kind(index) == Kind.CLOCK ? clockAlone(index) : dated(index);
      }
      if (date >= 0) {
        return dated(date);
      }
      int named = -1;
      for (int i = 0; i < columns.size() && columns.size() > 1; i++) {
        Column column = columns.get(i);
        if (values.contains(i) || column.kind() != Kind.NUMBER || column.seldom()) {
          continue;
        }
        boolean unitGiven = options.dialect().timeUnitNanos() > 0;
        if (Names.hintsAtTime(column.name())
            && (epochUnit(column) >= 0 || (unitGiven && column.stepsBy(0, Double.MAX_VALUE)))) {
          return numeric(i);
        }
        named = named < 0 && Names.isTime(column.name()) && !isDuration(column) ? i : named;
      }
      if (!parts.isEmpty() && Collections.disjoint(parts, values)) {
        return of(Form.PARTS, parts);
      }
      if (!dateLines.isEmpty() && (clock < 0 || !dateLines.get(0).raw().contains(":"))) {
        return above;
      }
      return named >= 0 ? numeric(named) : clock >= 0 ? clockAlone(clock) : NONE;
    }

    private Kind kind(int index) {
      return index < columns.size() ? columns.get(index).kind() : Kind.MISSING;
    }

    private int first(Kind kind) {
      return columns.stream().map(c -> c.kind() == kind && !c.seldom()).toList().indexOf(true);
    }

    /** InfluxDB puts the bounds of its query before the time. */
    private int dateColumn() {
      for (int i = 0; i < columns.size(); i++) {
        if (kind(i) == Kind.DATE && columns.get(i).name().equalsIgnoreCase("_time")) {
          return i;
        }
      }
      return first(Kind.DATE);
    }

    private TimeColumns clockAlone(int clock) {
      List<Integer> spelled = Calendars.spelledAround(columns, clock);
      if (!spelled.isEmpty()) {
        return of(Form.TEXT, spelled);
      }
      return options.needsTimes()
          ? from1970(
              clock,
              "holds times of day with no full date",
              of(Form.TEXT, withTrailers(List.of(clock))))
          : NONE;
    }

    private TimeColumns from1970(int index, String cause, TimeColumns times) {
      new Notices(options.quiet())
          .warn(about(index) + " " + cause + ", so they are shown from 1970-01-01 on");
      return times;
    }

    /** Pairs a date that has no time of day with the column that has it. */
    private TimeColumns dated(int date) {
      DateText text = new DateText();
      Column dates = columns.get(date);
      byte[] day = dates.typical().isEmpty() ? new byte[0] : dates.typical().get(0).bytes();
      if (!text.parse(day, 0, day.length) || text.hasClock()) {
        return of(Form.TEXT, List.of(date));
      }
      if (first(Kind.CLOCK) >= 0) {
        return withClock(date, first(Kind.CLOCK));
      }
      boolean repeats = dates.distinct() < dates.typical().size();
      for (int i = Math.max(0, date - 1); i < Math.min(columns.size(), date + 3); i++) {
        Column column = columns.get(i);
        boolean named = Calendars.namesClock(column.name());
        boolean unnamed =
            column.name().isEmpty()
                && i == date + 1
                && i + 1 < columns.size()
                && repeats
                && Calendars.looksLikeClock(column, dates);
        if (i == date
            || values.contains(i)
            || column.kind() == Kind.MISSING
            || !(named || unnamed)) {
          continue;
        }
        TimeColumns paired = withClock(date, i);
        if (paired.column() >= 0) {
          return paired;
        } else if (repeats && options.dialect().timeColumn() == null) {
          return leftOut(
              about(i)
                  + " holds times of day that cannot be read; --time-column "
                  + (date + 1)
                  + " takes the date alone");
        }
      }
      return of(Form.TEXT, List.of(date));
    }

    private TimeColumns withClock(int date, int index) {
      Column clock = columns.get(index);
      // 18.00.00 is a time of day only beside a date.
      if (clock.kind() == Kind.CLOCK
          || clock.isSpelled("\\d\\d?[.-]\\d\\d[.-]\\d\\d|([01]\\d|2[0-3])\\.[0-5]\\d")) {
        return of(Form.TEXT, withTrailers(List.of(date, index)));
      }
      if (Vocabulary.HOUR.names(clock.name()) && clock.isWithin(0, 24)) {
        List<Integer> parts = new ArrayList<>(List.of(date));
        parts.addAll(Calendars.clockParts(columns, index));
        return of(Form.DATE_AND_PARTS, parts);
      }
      if (clock.isSpelled("([01]?\\d|2[0-3])[0-5]\\d[0-5]\\d(\\.\\d+)?")) {
        return of(Form.DATE_AND_HHMMSS, List.of(date, index));
      }
      boolean hhmm =
          clock.isSpelled("(([01]?\\d|2[0-3])?[0-5])?\\d|2400")
              && (!clock.isWithin(0, 59) || clock.isSpelled("\\d{4}"));
      return hhmm ? of(Form.DATE_AND_HHMM, List.of(date, index)) : NONE;
    }

    /** Adds the AM or PM and the zone that stand in fields of their own after a time of day. */
    private List<Integer> withTrailers(List<Integer> fields) {
      List<Integer> all = new ArrayList<>(fields);
      int next = fields.get(fields.size() - 1) + 1;
      boolean twelveHours = columns.get(next - 1).isSpelled("(0?[1-9]|1[0-2]):[\\d:.]+");
      if (twelveHours
          && next < columns.size()
          && columns.get(next).isSpelled("(?i)[ap]\\.?m\\.?|(?-i)[ap]")) {
        all.add(next++);
      }
      if (next < columns.size()
          && !values.contains(next)
          && columns.get(next).isSpelled("(?i)utc|gmt|[-+](0\\d|1[0-4]):(00|30|45)|[-+]0\\d00")) {
        all.add(next);
      }
      return all;
    }

    private TimeColumns numeric(int index) {
      Column column = columns.get(index);
      long nanos = options.dialect().timeUnitNanos();
      if (nanos > 0) {
        return new TimeColumns(Form.COUNT, List.of(index), Long.toString(nanos).length() - 1);
      }
      if (column.isWhole() && (column.isWithin(19e6, 21e6) || column.isWithin(19e12, 21e12))) {
        return dated(index);
      }
      if (epochUnit(column) >= 0) {
        return new TimeColumns(Form.COUNT, List.of(index), epochUnit(column));
      }
      Matcher unit = UNIT_IN_NAME.matcher(column.name());
      if (unit.find()) {
        int power = unit.start(1) >= 0 ? 9 : unit.start(2) >= 0 ? 6 : unit.start(3) >= 0 ? 3 : 0;
        return options.needsTimes()
            ? from1970(
                index,
                "holds times since a start that it does not tell",
                new TimeColumns(Form.COUNT, List.of(index), power))
            : NONE;
      }
      if (column.isWithin(25_569, 60_000)
          && (!column.isWhole() || column.name().matches("(?i).*dat.*"))) {
        new Notices(options.quiet())
            .info(
                about(index) + " is read as a spreadsheet's days; if it is not, give --time-unit");
        return of(Form.SPREADSHEET_DAYS, List.of(index));
      }
      return leftOut(
          about(index) + " holds times in no known unit; give --time-unit s, ms, us or ns");
    }

    private TimeColumns leftOut(String doubt) {
      if (options.needsTimes()) {
        throw new InputException(doubt);
      }
      new Notices(options.quiet()).info(doubt);
      return NONE;
    }

    private String about(int index) {
      return name + ": column " + TextEncoding.shown(Names.label(columns, index));
    }
  }

  /** The unit in which the middle value falls between 1985 and 2100, or -1. */
  public static int epochUnit(Column column) {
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

  /** Whether a column that is called a time holds how long something took, as ping's does. */
  public static boolean isDuration(Column column) {
    List<Cell> cells = column.typical();
    int falls = 0;
    for (int i = 1; i < cells.size(); i++) {
      falls += cells.get(i).number() < cells.get(i - 1).number() ? 1 : 0;
    }
    return column.affixes().suffix().equalsIgnoreCase("ms")
        || (falls > 1 && 4 * falls >= cells.size() && epochUnit(column) < 0);
  }
}
