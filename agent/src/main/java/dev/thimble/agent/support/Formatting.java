package dev.thimble.agent.support;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.time.Instant;
import java.util.List;

/** How results spell numbers and times. */
public final class Formatting {
  private Formatting() {}

  /** A finite number that reads back exactly, and has no ".0" when it is whole. */
  public static String number(Number number) {
    double value = number.doubleValue();
    boolean whole = value == Math.rint(value) && Math.abs(value) < 0x1p63;
    return whole ? Long.toString(number.longValue()) : number.toString();
  }

  /** An estimate between two certain bounds, with no more digits than their distance bears out. */
  public static String estimate(Number estimate, double low, double high) {
    double value = estimate.doubleValue();
    if (value <= low || value >= high || value == Math.rint(value)) {
      return number(estimate);
    }
    double digits = Math.log10(Math.abs(value) / (high - low)) + 3;
    double rounded = significant(value, (int) Math.min(17, Math.max(2, digits)));
    return number(Math.max(low, Math.min(high, rounded)));
  }

  /** A number rounded to so many significant digits. */
  public static double significant(double number, int digits) {
    return BigDecimal.valueOf(number)
        .round(new MathContext(digits, RoundingMode.HALF_EVEN))
        .doubleValue();
  }

  /** A number with no exponent and no trailing zeros, such as the quantile {@code 0.0001}. */
  public static String plain(double number) {
    return BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
  }

  /** A share as a percentage with all its digits, such as {@code 99.9}. */
  public static String percent(double share) {
    return BigDecimal.valueOf(share).movePointRight(2).stripTrailingZeros().toPlainString();
  }

  /** A share as a percentage with so many decimals, such as {@code 22.6%}. */
  public static String share(double share, int decimals) {
    return BigDecimal.valueOf(100 * share).setScale(decimals, RoundingMode.HALF_UP).toPlainString()
        + "%";
  }

  /** Bytes in three digits, rounded up, such as {@code 74.1 kB}. */
  public static String bytes(double count) {
    List<String> units = List.of("B", "kB", "MB", "GB", "TB");
    BigDecimal rounded =
        BigDecimal.valueOf(Math.ceil(count)).round(new MathContext(3, RoundingMode.UP));
    int unit =
        Math.min(units.size() - 1, Math.max(0, rounded.precision() - rounded.scale() - 1) / 3);
    return rounded.movePointLeft(3 * unit).stripTrailingZeros().toPlainString()
        + " "
        + units.get(unit);
  }

  /** A count with commas between its thousands. */
  public static String grouped(long count) {
    StringBuilder digits = new StringBuilder(Long.toString(count));
    for (int at = digits.length() - 3; at > (count < 0 ? 1 : 0); at -= 3) {
      digits.insert(at, ',');
    }
    return digits.toString();
  }

  /** The text behind enough blanks to fill a width. */
  public static String padded(String text, int width) {
    return " ".repeat(Math.max(0, width - text.length())) + text;
  }

  /** ISO 8601, with a Z only if the zone is known. */
  public static String time(long epochNanos, boolean zoned) {
    String utc = Instant.ofEpochSecond(0, epochNanos).toString();
    return zoned ? utc : utc.substring(0, utc.length() - 1);
  }

  /** A number of things, such as {@code 1 window} or {@code 2 windows}. */
  public static String counted(long count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }

  /** A finite number with at most so many significant digits. */
  public static String rounded(double number, int digits) {
    return number(significant(number, digits));
  }
}
