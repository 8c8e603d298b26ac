package dev.thimble.agent.format.number;

import dev.thimble.agent.format.io.Bytes;

/**
 * Reads a number as people write it: with either decimal mark, with thousands grouped, or with a
 * minus sign that is typographic, trailing or a pair of brackets. Does not allocate.
 */
public final class NumberField {
  private static final int MAX_LENGTH = 64;

  private final Decimal number = new Decimal();
  private final byte[] plain = new byte[MAX_LENGTH + 1];
  private final boolean strict;
  private final char mark;
  private final char usualMark;
  private boolean hexadecimal;
  private char shownMark;
  private boolean inDoubt;

  /**
   * Creates a field.
   *
   * @param mark the decimal mark, which decides what 1,234 and 1.234 are; 0 if it is not known
   * @param strict whether to refuse numbers that plainly use the other mark
   */
  public NumberField(char mark, boolean strict) {
    this.mark = mark;
    this.strict = strict;
    usualMark = mark == 0 ? '.' : mark;
  }

  /** A field of whole numbers in hexadecimal, with or without 0x. */
  public static NumberField hexadecimal() {
    NumberField field = new NumberField('.', true);
    field.hexadecimal = true;
    return field;
  }

  /** The number last parsed. */
  public Decimal number() {
    return number;
  }

  /** Whether the last failure was a number such as 1,234 under an unknown mark. */
  public boolean inDoubt() {
    return inDoubt;
  }

  /** Parses a trimmed field. */
  public boolean parse(byte[] bytes, int from, int to) {
    return hexadecimal
        ? number.parseHexadecimal(bytes, from, to)
        : number.parse(bytes, from, to, usualMark) || parseSpelled(bytes, from, to);
  }

  /** As {@link ShortDecimal#parse}, with this field's mark. Leaves {@link #number} as it was. */
  public double parseShort(byte[] bytes, int from, int to) {
    return hexadecimal ? Double.NaN : ShortDecimal.parse(bytes, from, to, usualMark);
  }

  /** The decimal mark that a field shows beyond doubt, or 0. */
  public char markShownBy(byte[] bytes, int from, int to) {
    return parseSpelled(bytes, from, to) ? shownMark : '\0';
  }

  private boolean parseSpelled(byte[] bytes, int from, int to) {
    inDoubt = false;
    int end = to - from > MAX_LENGTH ? 0 : toAscii(bytes, from, to);
    int first = 1;
    boolean negative = true;
    if (end > 2 && plain[1] == '(' && plain[end - 1] == ')') {
      first++;
      end--;
    } else if (end > 2 && plain[end - 1] == '-') {
      end--;
    } else {
      negative = plain[1] == '-';
      first += negative || plain[1] == '+' ? 1 : 0;
    }
    if (first >= end || plain[first] == '-' || plain[first] == '+') {
      return false;
    }
    char decimal = findMark(first, end);
    end = ungroup(first, end, decimal);
    plain[first - 1] = (byte) (negative ? '-' : '+');
    boolean parsed = end > 0 && number.parse(plain, first - 1, end, decimal);
    inDoubt &= parsed;
    return parsed && !inDoubt;
  }

  /** Copies to {@code plain} from index 1, and returns the end. */
  private int toAscii(byte[] bytes, int from, int to) {
    int end = 1;
    for (int at = from; at < to; at++) {
      int c = bytes[at] & 0xFF;
      if (c >= 0xE0 && at + 2 < to) {
        c = (c & 0xF) << 12 | (bytes[at + 1] & 0x3F) << 6 | (bytes[at + 2] & 0x3F);
        at += 2;
      } else if (c == 0xC2 && at + 1 < to) {
        c = bytes[++at] & 0xFF;
      }
      int ascii =
          switch (c) {
            case 0x2212, 0x2013 -> '-';
            case 0xA0, 0x2009, 0x202F, 0x2019, '\'' -> ' ';
            default -> c > 0xFF00 && c < 0xFF5F ? c - 0xFEE0 : Math.min(c, 0x7F);
          };
      if (ascii != ' ' || end > 1) {
        plain[end++] = (byte) ascii;
      }
    }
    while (end > 1 && plain[end - 1] == ' ') {
      end--;
    }
    return end;
  }

  private char findMark(int first, int end) {
    int last = -1;
    int count = 0;
    boolean mixed = false;
    for (int at = first; at < end; at++) {
      if (plain[at] == '.' || plain[at] == ',') {
        mixed |= last >= 0 && plain[at] != plain[last];
        last = at;
        count++;
      }
    }
    shownMark = 0;
    if (count == 0 || strict) {
      return usualMark;
    }
    boolean comma = plain[last] == ',';
    boolean couldGroup =
        last > first
            && last - first <= 3
            && plain[first] != '0'
            && Bytes.digitsAt(plain, last + 1, end) == 3;
    if (count == 1 && couldGroup && last + 4 == end) {
      inDoubt = mark == 0 && comma;
      return usualMark;
    }
    shownMark = comma == (count == 1 || mixed) ? ',' : '.';
    return shownMark;
  }

  /** Drops the marks between thousands; -1 if one stands elsewhere. */
  private int ungroup(int first, int end, char decimal) {
    int kept = first;
    boolean inFraction = false;
    for (int at = first; at < end; at++) {
      byte c = plain[at];
      inFraction |= c == decimal;
      if (c == decimal || (c != '.' && c != ',' && c != ' ')) {
        plain[kept++] = c;
      } else if (inFraction
          || at == first
          || (kept == at && at - first > 3)
          || Bytes.digitsAt(plain, at + 1, end) != 3) {
        return -1;
      }
    }
    return kept;
  }
}
