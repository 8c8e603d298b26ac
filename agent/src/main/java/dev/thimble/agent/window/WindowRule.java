package dev.thimble.agent.window;

import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.support.settings.Spans;
import java.math.BigDecimal;

/**
 * Where one window ends and the next begins.
 *
 * @param events the events in a window, or 0 if windows are not counted
 * @param nanos the span of a window, or 0 if windows are not timed
 */
public record WindowRule(long events, long nanos) {
  /** One window for the whole input. */
  public static final WindowRule WHOLE = new WindowRule(0, 0);

  /** Reads a number of events such as {@code 1000}, or a span such as {@code 10s}. */
  public static WindowRule parse(String text) {
    try {
      if (!text.isEmpty() && Character.isLetter(text.charAt(text.length() - 1))) {
        return new WindowRule(0, Spans.parseNanos(text));
      }
      long events = new BigDecimal(text.replace("_", "")).longValueExact();
      if (events > 0) {
        return new WindowRule(events, 0);
      }
    } catch (IllegalArgumentException | ArithmeticException e) {
      throw invalid(text);
    }
    throw invalid(text);
  }

  private static SettingException invalid(String text) {
    return new SettingException(
        "window",
        "\""
            + text
            + "\" is neither a number of events nor a span such as 500ms, 10s, 5m, 1h or 7d");
  }
}
