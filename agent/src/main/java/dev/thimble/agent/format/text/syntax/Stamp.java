package dev.thimble.agent.format.text.syntax;

import dev.thimble.agent.format.io.Bytes;
import dev.thimble.agent.format.number.DateOrders;
import dev.thimble.agent.format.number.DateText;
import dev.thimble.agent.format.number.Words;

/** Finds the time stamp before a line's free text, without allocating. */
final class Stamp {
  private static final int MAX_WORDS = 7;
  private static final int WORDS_OF_DATE_COMMAND = 4;

  private final DateText date = new DateText();
  private final int[] starts = new int[MAX_WORDS];
  private final int[] ends = new int[4];

  /** Points the row at a date, a time of day or a number, which must end before {@code limit}. */
  boolean find(Row row, int limit) {
    byte[] bytes = row.bytes;
    int at = row.pastBlanks(row.start);
    for (int words = 0; words < MAX_WORDS && at < limit; at = row.pastBlanks(at)) {
      starts[words++] = at;
      for (; at < limit && !Row.isBlank(bytes[at]); at++) {
        if (bytes[at] == ':'
            && at > row.start
            && isDigit(bytes, at - 1)
            && Bytes.digitsAt(bytes, at + 1, limit) == 2) {
          return findAround(row, words, at, limit);
        }
      }
    }
    int from = row.pastBlanks(row.start);
    from =
        from < limit && (bytes[from] == '[' || bytes[from] == '(')
            ? row.pastBlanks(from + 1)
            : from;
    int to = from;
    while (to < limit && (isDigit(bytes, to) || (to > from && joinsDigits(bytes, to, "./-T_")))) {
      to++;
    }
    return to > from && (to == limit || !Words.isLetter(bytes[to])) && row.take(from, to);
  }

  /** Points the row at the words between its stamp and {@code limit}, such as a topic. */
  boolean findPrefix(Row row, int limit) {
    int from = find(row, limit) ? row.to : row.start;
    int to = limit;
    while (from < to && isFiller(row.bytes[from])) {
      from++;
    }
    while (to > from && isFiller(row.bytes[to - 1])) {
      to--;
    }
    return from < to && row.take(from, to);
  }

  private static boolean isFiller(byte c) {
    return Row.isBlank(c) || "[]()->:,;|{'\"".indexOf(c) >= 0;
  }

  private boolean findAround(Row row, int words, int colon, int limit) {
    byte[] bytes = row.bytes;
    int count = 0;
    int end = clockEnd(bytes, colon, limit);
    do {
      ends[count++] = end;
      end = trailerEnd(row, end, limit, words >= WORDS_OF_DATE_COMMAND);
    } while (end > 0 && count < ends.length);
    for (int word = 0; word < words; word++) {
      for (int i = count - 1; i >= 0; i--) {
        if (date.parse(bytes, starts[word], ends[i])
            && date.hasDate()
            && DateOrders.isValid(date)) {
          return row.take(starts[word], ends[i]);
        }
      }
    }
    int from = colon - (colon - 2 >= row.start && isDigit(bytes, colon - 2) ? 2 : 1);
    for (int i = count - 1; i >= 0; i--) {
      if (date.parse(bytes, from, ends[i])) {
        return row.take(from, ends[i]);
      }
    }
    return false;
  }

  private static int clockEnd(byte[] bytes, int colon, int limit) {
    int at = colon;
    while (at < limit
        && (isDigit(bytes, at)
            || joinsDigits(bytes, at, ":.+-")
            || (bytes[at] == ',' && Bytes.digitsAt(bytes, at + 1, limit) == 3))) {
      at++;
    }
    return at;
  }

  /** The end of an AM, a zone or a year that follows, or 0. */
  private static int trailerEnd(Row row, int after, int limit, boolean yearMayFollow) {
    byte[] bytes = row.bytes;
    int from = row.pastBlanks(after);
    int to = from;
    while (to < limit && Words.isLetter(bytes[to])) {
      to++;
    }
    if (to > from) {
      return to - from > 1 || from == after ? to : 0;
    }
    boolean signed = from < limit && (bytes[from] == '+' || bytes[from] == '-');
    if (signed && Bytes.digitsAt(bytes, from + 1, limit) >= 2) {
      return clockEnd(bytes, from, limit);
    }
    return yearMayFollow && Bytes.digitsAt(bytes, from, limit) == 4 ? from + 4 : 0;
  }

  private static boolean joinsDigits(byte[] bytes, int at, String marks) {
    return marks.indexOf(bytes[at]) >= 0 && isDigit(bytes, at + 1);
  }

  private static boolean isDigit(byte[] bytes, int at) {
    return Bytes.isDigit(bytes[at]);
  }
}
