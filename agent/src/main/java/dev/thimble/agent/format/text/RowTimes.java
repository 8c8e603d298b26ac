package dev.thimble.agent.format.text;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.format.io.Bytes;
import dev.thimble.agent.format.io.Notices;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.number.DateOrders;
import dev.thimble.agent.format.number.DateText;
import dev.thimble.agent.format.number.Decimal;
import dev.thimble.agent.format.number.NumberField;
import java.util.concurrent.atomic.AtomicBoolean;

/** Reads the time of a row when asked, and keeps what the rows have shown of the date order. */
final class RowTimes implements Timeline {
  static final String DOUBT =
      "the dates can be read in more than one order; give --date-order dmy, mdy or ymd";

  private static final int SPREADSHEET_1970 = 25_569;

  private final TimeColumns where;
  private final Row row;
  private final DateText date = new DateText();
  private final NumberField number;
  private final DateOrders orders;
  private final Notices notices;
  private final String name;
  private final AtomicBoolean warned = new AtomicBoolean();
  private boolean zoned;
  private boolean watching;
  private long lastHead;
  private long lastTail;

  RowTimes(TimeColumns where, Table table, ReadOptions options, String name) {
    this.where = where;
    this.name = name;
    row = table.row();
    orders = new DateOrders(options.dialect().dateOrder());
    notices = new Notices(options.quiet());
    number =
        new NumberField(
            exist() && table.columns().get(where.column()).mark() == ',' ? ',' : '.', false);
    zoned = where.unit() >= 0;
    if (exist() && where.unit() == TimeColumns.TEXT) {
      for (Cell cell : table.columns().get(where.column()).cells()) {
        if (date.parse(cell.bytes(), 0, cell.raw().length())) {
          orders.observe(date);
          zoned |= date.zoned();
        }
      }
      if (where.clock() >= 0) {
        for (Cell cell : table.columns().get(where.clock()).cells()) {
          zoned |= date.parse(cell.bytes(), 0, cell.raw().length()) && date.zoned();
        }
      }
    }
    watching = orders.inDoubt();
  }

  boolean exist() {
    return where.column() >= 0;
  }

  boolean comeFirst() {
    return where.column() == 0;
  }

  /** Whether the order of dates is in doubt, so that every row must be {@link #observe}d. */
  boolean watching() {
    return watching;
  }

  /** Learns from the current row's date, unless it starts as the last one did. */
  void observe() {
    if (!row.find(where.column())) {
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
  long stamp() {
    if (!exist() || !row.find(where.column())) {
      return Event.NO_TIME;
    }
    if (where.unit() != TimeColumns.TEXT) {
      return number.parse(row.bytes, row.from, row.to) ? count(number.number()) : Event.NO_TIME;
    }
    boolean parsed = date.parse(row.bytes, row.from, row.to);
    if (parsed && where.clock() >= 0) {
      parsed = row.find(where.clock());
      if (parsed && row instanceof DelimitedRow delimited) {
        delimited.takeHalfOfDay();
      }
      parsed = parsed && date.add(row.bytes, row.from, row.to);
    }
    return parsed ? orders.stamp(date) : Event.NO_TIME;
  }

  private long count(Decimal count) {
    if (where.unit() == TimeColumns.SPREADSHEET_DAYS) {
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
