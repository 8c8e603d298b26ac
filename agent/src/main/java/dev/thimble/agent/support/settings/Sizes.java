package dev.thimble.agent.support.settings;

import java.math.BigDecimal;
import java.util.Locale;

/** Reads amounts of bytes as users write them. */
public final class Sizes {
  private Sizes() {}

  /** Reads {@code 4096}, {@code 8KiB} or {@code 1.5MB}, or throws IllegalArgumentException. */
  public static long parseBytes(String text) {
    int digits = 0;
    while (digits < text.length() && "0123456789._".indexOf(text.charAt(digits)) >= 0) {
      digits++;
    }
    long unit =
        switch (text.substring(digits).strip().toLowerCase(Locale.ROOT)) {
          case "", "b" -> 1;
          case "kb" -> 1000;
          case "mb" -> 1_000_000;
          case "gb" -> 1_000_000_000;
          case "k", "kib" -> 1 << 10;
          case "m", "mib" -> 1 << 20;
          case "g", "gib" -> 1 << 30;
          default -> throw invalid(text);
        };
    try {
      BigDecimal number = new BigDecimal(text.substring(0, digits).replace("_", ""));
      return number.multiply(BigDecimal.valueOf(unit)).toBigInteger().longValueExact();
    } catch (NumberFormatException | ArithmeticException e) {
      throw invalid(text);
    }
  }

  private static IllegalArgumentException invalid(String text) {
    return new IllegalArgumentException(
        "\"" + text + "\" is not a size such as 4096, 8KiB or 16MB");
  }
}
