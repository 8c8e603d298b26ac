package dev.thimble.agent.format.text.time;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.format.io.Bytes;
import dev.thimble.agent.format.io.Dialect;
import dev.thimble.agent.format.io.Notices;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.number.DateOrders;
import dev.thimble.agent.format.number.DateText;
import dev.thimble.agent.format.number.Decimal;
import dev.thimble.agent.format.number.NumberField;
import dev.thimble.agent.format.text.column.Cell;
import dev.thimble.agent.format.text.column.Cell.Kind;
import dev.thimble.agent.format.text.column.Table;
import dev.thimble.agent.format.text.syntax.Line;
import dev.thimble.agent.format.text.syntax.Row;
import dev.thimble.agent.format.text.time.TimeColumns.Form;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Reads the time of a row when asked, and keeps what the rows have shown of the date order. */
public final class RowTimes implements Timeline {
  public static final String DOUBT =
      "the dates can be read in more than one order; give --date-order dmy, mdy or ymd";

  private static final int SPREADSHEET_1970 = 25_569;

  private final TimeColumns where;
  private final int[] columns;
  private final boolean clockAlone;
  private final Row row;
  private final DateText date = new DateText();
  private final NumberField number;
  private final DateOrders orders;
  private final Notices notices;
  private final String name;
  private final AtomicBoolean warned = new AtomicBoolean();
  // The last line that held a date alone, if times are of that form.
  private final DateText above = new DateText();
  private boolean zoned;
  private boolean watching;
  private long lastHead;
  private long lastTail;

  public RowTimes(
      TimeColumns where, Table table, List<Line> dateLines, ReadOptions options, String name) {
    this.where = where;
    this.name = name;
    columns = where.columns().stream().mapToInt(Integer::intValue).toArray();
    clockAlone = columns.length > 0 && table.columns().get(columns[0]).kind() == Kind.CLOCK;
    row = table.row();
    orders = new DateOrders(options.dialect().dateOrder());
    notices = new Notices(options.quiet());
    number =
        new NumberField(
            columns.length > 0 && table.columns().get(where.column()).mark() == ',' ? ',' : '.',
            false);
    zoned = where.form() == Form.COUNT;
    boolean spelled =
        where.form() != Form.COUNT
            && where.form() != Form.SPREADSHEET_DAYS
            && where.form() != Form.PARTS;
    for (int i = 0; i < columns.length && spelled; i++) {
      for (Cell cell : table.columns().get(columns[i]).cells()) {
        if (date.parse(cell.bytes(), 0, cell.raw().length()) && i == 0) {
          orders.observe(date);
        }
        zoned |= date.zoned() || (i > 0 && cell.raw().matches("[-+]\\d\\d:?\\d\\d"));
      }
    }
    for (Line line : dateLines) {
      line.in(row);
      zoned |= takeDateLine() && above.zoned();
    }
    above.clear();
    for (Line line : table.preamble()) {
      line.in(row);
      takeDateLine();
    }
    watching = orders.inDoubt() && where.form() != Form.ABOVE;
  }

  public boolean exist() {
    return columns.length > 0 || where.form() == Form.ABOVE;
  }

  /** If the current line holds the date of the rows below it, keeps that. */
  public boolean takeDateLine() {
    boolean taken =
        where.form() == Form.ABOVE
            && date.parseWholeLine(row.bytes, row.start, row.end)
            && !(clockAlone && date.hasClock());
    if (taken) {
      above.parseWholeLine(row.bytes, row.start, row.end);
      orders.observe(above);
    }
    return taken;
  }

  /** The order that the dates so far have shown, or null. */
  public Dialect.@Nullable DateOrder order() {
    return orders.settled();
  }

  public boolean comeFirst() {
    return where.column() == 0;
  }

  /** Whether the order of dates is in doubt, so that every row must be {@link #observe}d. */
  public boolean watching() {
    return watching;
  }

  /** Learns from the current row's date, unless it starts as the last one did. */
  public void observe() {
    if (!row.find(columns[0])) {
      return;
    }
    long head = Bytes.word(row.bytes, row.from);
    long tail = row.to - row.from < 10 ? 0 : Bytes.uint16(row.bytes, row.from + 8, false);
    if ((head != lastHead || tail != lastTail) && date.parse(row.bytes, row.from, row.to)) {
      lastHead = head;
      lastTail = tail;
      orders.observe(date);
      watching = orders.inDoubt();
    }
  }

  /** The current row's stamp, or no time. */
  public long stamp() {
    if (!exist()) {
      return Event.NO_TIME;
    }
    if (where.form() == Form.COUNT || where.form() == Form.SPREADSHEET_DAYS) {
      return Double.isNaN(numberIn(0)) ? Event.NO_TIME : count(number.number());
    }
    if (where.form() == Form.ABOVE) {
      boolean known = above.hasDate() && (!clockAlone || readFields());
      if (known && clockAlone) {
        above.setClock(date);
      }
      return known ? orders.stamp(above) : Event.NO_TIME;
    }
    boolean read =
        switch (where.form()) {
          case PARTS -> readDateParts() && readClockParts(3);
          case DATE_AND_PARTS -> readDate() && readClockParts(1);
          case DATE_AND_HHMM -> readDate() && readPacked(100 * numberIn(1));
          case DATE_AND_HHMMSS -> readDate() && readPacked(numberIn(1));
          default -> columns.length == 1 ? readDate() : readFields();
        };
    return read ? orders.stamp(date) : Event.NO_TIME;
  }

  private boolean readDate() {
    return row.find(columns[0]) && date.parse(row.bytes, row.from, row.to);
  }

  private boolean readFields() {
    date.clear();
    for (int column : columns) {
      if (!row.find(column) || !date.add(row.bytes, row.from, row.to)) {
        return false;
      }
    }
    return date.hasClock() && (date.hasDate() || clockAlone);
  }

  private boolean readDateParts() {
    double year = numberIn(0);
    date.setDate((int) year, (int) numberIn(1), (int) numberIn(2));
    return !Double.isNaN(year);
  }

  private boolean readClockParts(int hour) {
    return date.setClock(numberIn(hour), numberIn(hour + 1), numberIn(hour + 2));
  }

  private boolean readPacked(double hhmmss) {
    return date.setClock(
        Math.floor(hhmmss / 10_000),
        Math.floor(hhmmss / 100) % 100,
        Math.rint(hhmmss % 100 * 1e6) / 1e6);
  }

  /** NaN if the field holds no number, and 0 if times have no such part. */
  private double numberIn(int part) {
    if (part >= columns.length) {
      return 0;
    }
    boolean found = row.find(columns[part]);
    int brackets =
        found && row.to - row.from > 2 && (row.bytes[row.from] == '(' || row.bytes[row.from] == '[')
            ? 1
            : 0;
    return found && number.parse(row.bytes, row.from + brackets, row.to - brackets)
        ? number.number().value()
        : Double.NaN;
  }

  private long count(Decimal count) {
    if (where.form() == Form.SPREADSHEET_DAYS) {
      // Days are written with few decimals, so finer steps than a second would be noise.
      double seconds = (count.value() - SPREADSHEET_1970) * 86_400;
      return Math.abs(seconds) < 4e9 ? Math.round(seconds) * 1_000_000_000 : Event.NO_TIME;
    }
    double nanos = count.value() * Math.pow(10, where.unit());
    return nanos > -4e18 && nanos < 9e18 ? count.scaled(where.unit()) : Event.NO_TIME;
  }

  @Override
  public long settle(long stamp) {
    long time = orders.settle(stamp);
    if (time == Event.NO_TIME && stamp != Event.NO_TIME && !warned.getAndSet(true)) {
      notices.warn(name + ": times are left out, because " + DOUBT);
    }
    return time;
  }

  @Override
  public boolean zoned() {
    return zoned;
  }
}
