package dev.thimble.agent.format.number;

import dev.thimble.agent.format.io.Bytes;
import java.nio.charset.StandardCharsets;

/** Parses a plain decimal number and holds it, both as the nearest double and exactly. */
public final class Decimal {
  private static final int MAX_DIGITS = 19;

  private double value;
  private long digits;
  private int exponent;
  private boolean negative;
  private boolean inexact;

  /** Parses a sign, digits with at most one {@code mark}, and an exponent; false for all else. */
  public boolean parse(byte[] bytes, int from, int to, int mark) {
    negative = from < to && bytes[from] == '-';
    int first = negative ? from + 1 : from;
    int point = -1;
    long sum = 0;
    for (int at = first; at < to; at++) {
      int digit = bytes[at] - '0';
      if (digit >= 0 && digit <= 9) {
        sum = sum * 10 + digit;
      } else if (bytes[at] == mark && point < 0) {
        point = at;
      } else {
        return parseInFull(bytes, from, to, mark);
      }
    }
    int count = to - first - (point < 0 ? 0 : 1);
    if (count <= 0 || count > MAX_DIGITS) {
      return parseInFull(bytes, from, to, mark);
    }
    inexact = false;
    digits = sum;
    exponent = point < 0 ? 0 : point + 1 - to;
    double size = NearestDouble.of(sum, exponent);
    value = negative ? 0 - size : size;
    return true;
  }

  /** Parses a sign, perhaps 0x, and up to sixteen hexadecimal digits. */
  boolean parseHexadecimal(byte[] bytes, int from, int to) {
    negative = from < to && bytes[from] == '-';
    int first = negative ? from + 1 : from;
    first += to - first > 2 && bytes[first] == '0' && (bytes[first + 1] | 0x20) == 'x' ? 2 : 0;
    digits = 0;
    exponent = 0;
    inexact = false;
    for (int at = first; at < to; at++) {
      int digit = Character.digit(bytes[at], 16);
      if (digit < 0 || digits >>> 60 != 0) {
        return false;
      }
      digits = digits << 4 | digit;
    }
    double size = NearestDouble.of(digits, 0);
    value = negative ? 0 - size : size;
    return first < to;
  }

  private boolean parseInFull(byte[] bytes, int from, int to, int mark) {
    int first = from < to && (negative || bytes[from] == '+') ? from + 1 : from;
    digits = 0;
    exponent = 0;
    inexact = false;
    int kept = 0;
    int points = 0;
    int at = first;
    for (; at < to && (Bytes.isDigit(bytes[at]) || (bytes[at] == mark && points == 0)); at++) {
      if (bytes[at] == mark) {
        points = 1;
      } else if (kept < MAX_DIGITS) {
        digits = digits * 10 + (bytes[at] - '0');
        kept += digits == 0 ? 0 : 1;
        exponent -= points;
      } else {
        inexact |= bytes[at] != '0';
        exponent += 1 - points;
      }
    }
    if (at - first == points || (at < to && !addExponent(bytes, at, to))) {
      return false;
    }
    double size = NearestDouble.of(digits, exponent);
    if (inexact && size != NearestDouble.of(digits + 1, exponent)) {
      // Only digits past the nineteenth can settle this one.
      String text = new String(bytes, first, to - first, StandardCharsets.ISO_8859_1);
      size = Double.parseDouble(text.replace(',', '.'));
    }
    value = negative ? 0 - size : size;
    return true;
  }

  private boolean addExponent(byte[] bytes, int from, int to) {
    if ((bytes[from] | 0x20) != 'e' || from + 1 == to) {
      return false;
    }
    boolean down = bytes[from + 1] == '-';
    int first = down || bytes[from + 1] == '+' ? from + 2 : from + 1;
    int power = 0;
    for (int at = first; at < to; at++) {
      if (!Bytes.isDigit(bytes[at])) {
        return false;
      }
      power = Math.min(power * 10 + (bytes[at] - '0'), 100_000_000);
    }
    exponent += down ? -power : power;
    return first < to;
  }

  /** The nearest double, which may be infinite. Never minus zero. */
  public double value() {
    return value;
  }

  /** How many digits stood after the mark. */
  public int decimals() {
    return -exponent;
  }

  /** Whether the number is an integer that a long holds. */
  public boolean isWhole() {
    long rest = digits;
    for (int power = exponent; power < 0 && rest != 0; power++) {
      if ((rest >>> 1) % 5 != 0 || (rest & 1) != 0) {
        return false;
      }
      rest = tenth(rest);
    }
    return !inexact && Math.abs(value) <= 0x1p63 && (scaled(0) < 0) == (value < 0);
  }

  /** The number times 10^{@code power}, cut to an integer. The caller knows that it fits. */
  public long scaled(int power) {
    long result = digits;
    for (int left = exponent + power; left != 0 && result != 0; left -= Integer.signum(left)) {
      result = left > 0 ? result * 10 : tenth(result);
    }
    return negative ? -result : result;
  }

  private static long tenth(long unsigned) {
    return (unsigned >>> 1) / 5;
  }
}
