package dev.thimble.agent.format.number;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.format.io.Dialect.DateOrder;
import org.jspecify.annotations.Nullable;

/**
 * The orders of day, month and year that a log's dates still allow, and the stamps of those dates.
 *
 * <p>A stamp above -2^62 is nanoseconds since the epoch. A stamp below holds a date in doubt: its
 * three numbers in 5, 4 and 11 bits, then 42 bits for the time of day in steps of 100 ns.
 */
public final class DateOrders {
  private static final int DMY = 1;
  private static final int MDY = 2;
  private static final int YMD = 4;
  private static final long DAY = 24 * DateText.HOUR;
  private static final long LEAST_TIME = -(1L << 62);
  private static final int CLOCK_BITS = 42;
  private static final int LONG_YEARS = 1700;
  private static final long INVALID = Event.NO_TIME;
  private static final long DISPUTED = Event.NO_TIME + 1;

  private final boolean given;
  private volatile int allowed;
  private boolean started;
  private int lastDate;

  /** Starts from the order that the user gave, if any. */
  public DateOrders(@Nullable DateOrder order) {
    given = order != null;
    allowed =
        order == null
            ? DMY | MDY
            : order == DateOrder.DMY ? DMY : order == DateOrder.MDY ? MDY : YMD;
  }

  /** Whether a date is valid in some order. */
  public static boolean isValid(DateText date) {
    int orders = fixedOrder(date);
    return fitting(orders == 0 ? DMY | MDY | YMD : orders, date) != 0;
  }

  /** Whether dates have been seen that later ones may yet settle. */
  public boolean inDoubt() {
    return started && Integer.bitCount(allowed) > 1;
  }

  /** The one order that was given or that the dates have left, or null. */
  public @Nullable DateOrder settled() {
    return allowed == DMY
        ? DateOrder.DMY
        : allowed == MDY ? DateOrder.MDY : allowed == YMD ? DateOrder.YMD : null;
  }

  /** Rules out the orders in which this date cannot be read. */
  public void observe(DateText date) {
    if (given || !date.hasDate() || fixedOrder(date) != 0) {
      return;
    }
    int orders = allowed;
    int packed = date.parts[0] << 16 | date.parts[1] << 12 | date.parts[2];
    boolean shortYear = date.widths[2] <= 2;
    if (!started && date.separator == '.' && fitting(DMY, date) != 0) {
      orders = DMY;
    } else if (shortYear && !started && (date.separator == '-' || date.parts[0] > 31)) {
      orders |= YMD;
    } else if (shortYear && packed - lastDate == 1) {
      // The last number steps alone, as a day would.
      orders |= YMD;
    } else if (started && packed - lastDate == 1 << 16 && orders != YMD) {
      orders &= ~YMD;
    }
    orders = fitting(orders, date);
    if (orders != 0) {
      allowed = orders;
      started = true;
      lastDate = packed;
    }
  }

  /** The stamp of a parsed date. A time of day alone falls on the first day of 1970. */
  public long stamp(DateText date) {
    if (!date.hasDate()) {
      return date.nanos;
    }
    int[] parts = date.parts;
    int fixed = fixedOrder(date);
    long day = day(fixed == 0 ? allowed : fixed, parts[0], parts[1], parts[2]);
    if (day != DISPUTED) {
      return day == INVALID ? Event.NO_TIME : day * DAY + date.nanos;
    }
    // A second number over 12 can only be a day, so a disputed one fits in four bits.
    long last = parts[2] < 100 ? parts[2] : parts[2] - LONG_YEARS;
    long numbers = (long) parts[0] << 15 | (long) parts[1] << 11 | last;
    return Long.MIN_VALUE + (numbers << CLOCK_BITS | (date.nanos + DAY) / 100);
  }

  /** Whether a stamp is of a date that was in doubt when it was read. */
  public static boolean isProvisional(long stamp) {
    return stamp < LEAST_TIME && stamp != Event.NO_TIME;
  }

  /** The time of a stamp, by all dates seen so far, or no time if it is still in doubt. */
  public long settle(long stamp) {
    if (!isProvisional(stamp)) {
      return stamp;
    }
    int numbers = (int) ((stamp - Long.MIN_VALUE) >>> CLOCK_BITS);
    int last = numbers & 0x7FF;
    long day =
        day(allowed, numbers >> 15, numbers >> 11 & 0xF, last + (last < 100 ? 0 : LONG_YEARS));
    long nanos = (stamp & ((1L << CLOCK_BITS) - 1)) * 100 - DAY;
    return day == INVALID || day == DISPUTED ? Event.NO_TIME : day * DAY + nanos;
  }

  private static int fixedOrder(DateText date) {
    if (date.widths[0] == 4) {
      return YMD;
    }
    return date.monthAt < 0 ? 0 : date.monthAt == 0 ? MDY : DMY;
  }

  private static int fitting(int orders, DateText date) {
    int fitting = 0;
    for (int order = DMY; order <= YMD; order <<= 1) {
      if (day(orders & order, date.parts[0], date.parts[1], date.parts[2]) != INVALID) {
        fitting |= order;
      }
    }
    return fitting;
  }

  private static long day(int orders, int a, int b, int c) {
    long day = (orders & DMY) == 0 ? INVALID : epochDay(c, b, a);
    day = agree(day, (orders & MDY) == 0 ? INVALID : epochDay(c, a, b));
    return agree(day, (orders & YMD) == 0 ? INVALID : epochDay(a, b, c));
  }

  private static long agree(long one, long other) {
    return one == INVALID ? other : other == INVALID || other == one ? one : DISPUTED;
  }

  private static long epochDay(int written, int month, int day) {
    int year = written >= 100 ? written : written + (written < 69 ? 2000 : 1900);
    boolean leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    int length = month == 2 ? (leap ? 29 : 28) : 30 + (month + month / 8) % 2;
    if (year < 1824 || year > 2261 || month < 1 || month > 12 || day < 1 || day > length) {
      return INVALID;
    }
    // Years are counted from March, which puts the leap day last.
    int years = month > 2 ? year : year - 1;
    int inYear = (153 * ((month + 9) % 12) + 2) / 5 + day - 1;
    return 365L * years + years / 4 - years / 100 + years / 400 + inYear - 719_468;
  }
}
