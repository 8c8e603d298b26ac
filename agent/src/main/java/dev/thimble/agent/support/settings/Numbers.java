package dev.thimble.agent.support.settings;

import dev.thimble.agent.support.Formatting;
import java.math.BigDecimal;

/** Reads numbers as users write them. A bad one is an IllegalArgumentException. */
public final class Numbers {
  private static final int LONGEST_EXPONENT = 2;

  private Numbers() {}

  /** A whole number written as 1000000, 1_000_000, 1e6 or 2^20. */
  public static long whole(String text) {
    int caret = text.indexOf('^');
    try {
      if (caret > 0 && text.length() - caret <= 1 + LONGEST_EXPONENT) {
        return BigDecimal.valueOf(Long.parseLong(text.substring(0, caret)))
            .pow(Integer.parseInt(text.substring(caret + 1)))
            .longValueExact();
      }
      return new BigDecimal(text.replace("_", "")).longValueExact();
    } catch (NumberFormatException | ArithmeticException e) {
      throw new IllegalArgumentException("\"" + text + "\" is not a whole number below 2^63", e);
    }
  }

  /** The same within limits. */
  public static long whole(String text, long min, long max) {
    long value = whole(text);
    if (value < min || value > max) {
      throw new IllegalArgumentException("must be from " + min + " to " + max + ", not " + value);
    }
    return value;
  }

  /** A finite number. */
  public static double real(String text) {
    double value;
    try {
      value = Double.parseDouble(text);
    } catch (NumberFormatException e) {
      value = Double.NaN;
    }
    if (!Double.isFinite(value)) {
      throw new IllegalArgumentException("\"" + text + "\" is not a number");
    }
    return value;
  }

  /** A number written as 0.0625, 1e-8 or 1/16. */
  public static double ratio(String text) {
    int slash = text.indexOf('/');
    double divisor = slash < 0 ? 1 : real(text.substring(slash + 1));
    if (divisor == 0) {
      throw new IllegalArgumentException("\"" + text + "\" is not a number such as 0.001 or 1/16");
    }
    return real(slash < 0 ? text : text.substring(0, slash)) / divisor;
  }

  /** A finite number that is at least {@code least}. */
  public static double atLeast(String text, double least) {
    double value = real(text);
    if (value < least) {
      throw new IllegalArgumentException("must be " + Formatting.number(least) + " or more");
    }
    return value;
  }

  static double share(String text, double least) {
    double value = real(text);
    if (value <= 0 || value < least || value >= 1) {
      throw new IllegalArgumentException(
          "must be between " + Formatting.number(least) + " and 1, not " + value);
    }
    return value;
  }
}
