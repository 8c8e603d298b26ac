package dev.thimble.agent.format.number;

import dev.thimble.agent.format.io.Bytes;

/**
 * Splits a date, a time of day or both into their parts, without allocating. Which number is the
 * day is left to {@link DateOrders}.
 */
public final class DateText {
  static final long SECOND = 1_000_000_000;
  static final long HOUR = 3600 * SECOND;

  private static final String[] MONTHS =
      "january february march april may june july august september october november december"
          .split(" ", -1);
  private static final String[] WEEKDAYS =
      "monday tuesday wednesday thursday friday saturday sunday".split(" ", -1);
  private static final String[] FILLERS = {"t", "at", "st", "nd", "rd", "th"};
  private static final String[] UTC = {"z", "utc", "gmt"};
  private static final String[] HALVES = {"am", "pm", "a.m.", "p.m."};

  final int[] parts = new int[3];
  final int[] widths = new int[3];
  int count;
  int monthAt;
  int separator;
  // Since midnight, less the zone's offset.
  long nanos;
  private boolean hasClock;
  private boolean zoned;
  private int at;

  /** Forgets what was read. */
  public void clear() {
    count = 0;
    monthAt = -1;
    separator = 0;
    nanos = 0;
    hasClock = false;
    zoned = false;
  }

  /** Parses a field afresh. True if it holds a date, a time of day or both. */
  public boolean parse(byte[] bytes, int from, int to) {
    clear();
    if (to - from > 64 || !add(bytes, from, to)) {
      return false;
    }
    if (count == 2 && widths[0] == 4 && to - from == 7 && separator == '-') {
      addPart(1, 2);
    }
    return count == 0 ? hasClock : count == 3 && (monthAt >= 0 || separator != 0);
  }

  /** Adds a further field, such as the time of day after the date. */
  public boolean add(byte[] bytes, int from, int to) {
    at = from;
    boolean good = true;
    while (good && at < to) {
      int c = bytes[at];
      if (Bytes.isDigit(c)) {
        good = readNumber(bytes, to);
      } else if (Words.isLetter(c)) {
        good = readWord(bytes, to);
      } else if (hasClock && (c == '+' || c == '-') && Bytes.digitsAt(bytes, at + 1, to) > 0) {
        good = readOffset(bytes, to);
      } else {
        if (count == 1 && (c == '-' || c == '/' || c == '.' || (c < 0 && widths[0] == 4))) {
          separator = c;
        }
        good = c < 0 || " \t,/-.:_[]()\\".indexOf(c) >= 0;
        at++;
      }
    }
    return good;
  }

  /** Takes a date whose parts stood apart, in place of any that was parsed. */
  public void setDate(int year, int month, int day) {
    clear();
    addPart(year, 4);
    addPart(month, 2);
    addPart(day, 2);
  }

  /** Takes a time of day whose parts stood apart; false if there is no such. */
  public boolean setClock(double hour, double minute, double second) {
    nanos = Math.round((hour * 60 + minute) * 60) * SECOND + Math.round(second * SECOND);
    return hour >= 0
        && minute >= 0
        && minute < 60
        && second >= 0
        && second < 61
        && nanos <= 24 * HOUR;
  }

  /** Parses a line afresh. True if it holds a date with its century, and nothing else. */
  public boolean parseWholeLine(byte[] bytes, int from, int to) {
    int comma = Bytes.indexOf(bytes, from, to, Bytes.repeat(','));
    if (comma < to && bytes[comma + 1] != ' ') {
      return false;
    }
    int end = to;
    while (end > from && bytes[end - 1] >= 0 && bytes[end - 1] <= ' ') {
      end--;
    }
    // Without a month's name or a time of day, "1.5,2000" must not pass.
    return end > from
        && bytes[end - 1] != ','
        && parse(bytes, from, end)
        && hasDate()
        && (widths[0] == 4 || widths[2] == 4)
        && DateOrders.isValid(this)
        && (hasClock
            || monthAt >= 0
            || Bytes.indexOf(
                    bytes,
                    Bytes.indexOf(bytes, from, end, Bytes.repeat(separator)) + 1,
                    end,
                    Bytes.repeat(separator))
                < end);
  }

  /** Takes the time of day of another. */
  public void setClock(DateText other) {
    nanos = other.nanos;
  }

  /** Whether a date was read. */
  public boolean hasDate() {
    return count == 3;
  }

  /** Whether a time of day was read. */
  public boolean hasClock() {
    return hasClock;
  }

  /** Whether a zone or an offset from UTC was read. */
  public boolean zoned() {
    return zoned;
  }

  private static boolean isHalfOfDay(byte[] bytes, int from, int to) {
    return Words.indexIn(HALVES, bytes, from, to) >= 0;
  }

  private boolean readNumber(byte[] bytes, int to) {
    int width = Bytes.digitsAt(bytes, at, to);
    boolean colon = width <= 2 && at + width < to && bytes[at + width] == ':';
    if (!hasClock && (colon || count == 3)) {
      return readClock(bytes, to, width);
    }
    if (count == 0 && (width == 8 || width == 12 || width == 14)) {
      separator = '-';
      return addPart(take(bytes, 4), 4) && addPart(take(bytes, 2), 2) && addPart(take(bytes, 2), 2);
    }
    return (width <= 2 || width == 4) && addPart(take(bytes, width), width);
  }

  private boolean addPart(int value, int width) {
    if (count == 3) {
      return false;
    }
    parts[count] = value;
    widths[count++] = width;
    return true;
  }

  private boolean readClock(byte[] bytes, int to, int width) {
    boolean compact = width == 4 || width == 6;
    int hour = take(bytes, Math.min(width, 2));
    int between = compact || at == to ? 0 : bytes[at];
    if (!compact && between != ':' && between != '.' && between != '-') {
      return false;
    }
    int minute = sixtieths(bytes, to, compact ? 0 : 1);
    boolean hasSeconds = compact ? width == 6 : at < to && bytes[at] == between;
    int second = hasSeconds ? sixtieths(bytes, to, compact ? 0 : 1) : 0;
    nanos = hour * HOUR + (minute * 60L + second) * SECOND;
    if (hasSeconds && Bytes.digitsAt(bytes, at + 1, to) > 0 && ".,:".indexOf(bytes[at]) >= 0) {
      at++;
      for (long unit = SECOND / 10; at < to && Bytes.isDigit(bytes[at]); unit /= 10) {
        nanos += unit * take(bytes, 1);
      }
    }
    hasClock = true;
    return minute < 60 && second <= 60 && (hour < 24 || nanos == 24 * HOUR);
  }

  private int sixtieths(byte[] bytes, int to, int gap) {
    at += gap;
    int width = Math.min(Bytes.digitsAt(bytes, at, to), 2);
    return width == 0 ? 99 : take(bytes, width);
  }

  private boolean readOffset(byte[] bytes, int to) {
    int sign = bytes[at++] == '-' ? -1 : 1;
    int width = Bytes.digitsAt(bytes, at, to);
    int hours = take(bytes, Math.min(width, 2));
    boolean colon = at < to && bytes[at] == ':';
    int minutes = colon || width == 4 ? sixtieths(bytes, to, colon ? 1 : 0) : 0;
    nanos -= sign * (hours * 60L + minutes) * 60 * SECOND;
    zoned = true;
    return hours <= 18 && minutes < 60;
  }

  private boolean readWord(byte[] bytes, int to) {
    int from = at;
    while (at < to && Words.isLetter(bytes[at])) {
      at++;
    }
    if (from + 4 <= to && isHalfOfDay(bytes, from, from + 4)) {
      at = from + 4;
    }
    boolean initial =
        at - from == 1 && nanos >= HOUR && nanos < 13 * HOUR && "aApP".indexOf(bytes[from]) >= 0;
    if (initial || isHalfOfDay(bytes, from, at)) {
      boolean afternoon = (bytes[from] | 0x20) == 'p';
      nanos = nanos % (12 * HOUR) + (afternoon ? 12 * HOUR : 0);
      return hasClock && !zoned;
    }
    if (Words.indexIn(UTC, bytes, from, at) >= 0) {
      zoned = true;
      return true;
    }
    for (int i = 0; i < MONTHS.length && at - from >= 3; i++) {
      if (Words.starts(MONTHS[i], bytes, from, at)) {
        monthAt = count;
        return addPart(i + 1, 2);
      }
      if (i < WEEKDAYS.length && Words.starts(WEEKDAYS[i], bytes, from, at)) {
        return true;
      }
    }
    // An abbreviation such as CST names several zones, so the time stays a wall-clock reading.
    return Words.indexIn(FILLERS, bytes, from, at) >= 0
        || (hasClock && at - from <= 4 && bytes[at - 1] == 'T');
  }

  private int take(byte[] bytes, int width) {
    int value = 0;
    for (int i = 0; i < width; i++) {
      value = value * 10 + (bytes[at++] - '0');
    }
    return value;
  }
}
