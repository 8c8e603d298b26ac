package dev.thimble.agent.support.settings;

import java.math.BigDecimal;

/** Reads spans of time as users write them. */
public final class Spans {
  private static final long SECOND = 1_000_000_000;
  private static final long LONGEST = 100 * 365 * 86_400L * SECOND;

  private Spans() {}

  /** Reads {@code 250ms}, {@code 1.5s} or {@code 1h30m}, or throws IllegalArgumentException. */
  public static long parseNanos(String text) {
    BigDecimal total = BigDecimal.ZERO;
    for (int at = 0; at < text.length(); ) {
      int unitStart = skip(text, at, "0123456789.");
      int unitEnd = skip(text, unitStart, " dhimnsuw");
      long unit = unit(text.substring(unitStart, unitEnd).strip());
      String number = text.substring(at, unitStart);
      if (unit == 0
          || number.replace(".", "").isEmpty()
          || number.indexOf('.') != number.lastIndexOf('.')) {
        throw invalid(text);
      }
      total = total.add(new BigDecimal(number).multiply(BigDecimal.valueOf(unit)));
      at = unitEnd;
    }
    if (total.compareTo(BigDecimal.ONE) < 0 || total.compareTo(BigDecimal.valueOf(LONGEST)) > 0) {
      throw invalid(text);
    }
    return total.longValue();
  }

  private static int skip(String text, int from, String allowed) {
    int at = from;
    while (at < text.length() && allowed.indexOf(text.charAt(at)) >= 0) {
      at++;
    }
    return at;
  }

  private static long unit(String name) {
    return switch (name) {
      case "ns" -> 1;
      case "us" -> 1000;
      case "ms" -> 1_000_000;
      case "s" -> SECOND;
      case "m", "min" -> 60 * SECOND;
      case "h" -> 3600 * SECOND;
      case "d" -> 86_400 * SECOND;
      case "w" -> 7 * 86_400 * SECOND;
      default -> 0;
    };
  }

  private static IllegalArgumentException invalid(String text) {
    return new IllegalArgumentException(
        "\"" + text + "\" is not a span of time such as 500ms, 10s, 5m, 1h or 7d");
  }
}
