package dev.thimble.agent.window;

import dev.thimble.agent.support.settings.Numbers;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Spans;

/**
 * Where one window ends and the next begins.
 *
 * @param events the events in a window, or 0 if windows are not counted
 * @param nanos the span of a window, or 0 if windows are not timed
 */
public record WindowRule(long events, long nanos) {
  public static final Setting<WindowRule> WINDOW =
      Setting.of(
          "window",
          "N|SPAN",
          "One result for each N events, or for each span of event time, such as 10s.",
          WindowRule::parse);

  /** One window for the whole input. */
  public static final WindowRule WHOLE = new WindowRule(0, 0);

  /** Reads a number of events such as {@code 1000}, or a span such as {@code 10s}. */
  private static WindowRule parse(String text) {
    try {
      if (!text.isEmpty() && Character.isLetter(text.charAt(text.length() - 1))) {
        return new WindowRule(0, Spans.parseNanos(text));
      }
      long events = Numbers.whole(text);
      if (events > 0) {
        return new WindowRule(events, 0);
      }
    } catch (IllegalArgumentException e) {
      throw invalid(text);
    }
    throw invalid(text);
  }

  private static IllegalArgumentException invalid(String text) {
    return new IllegalArgumentException(
        "\""
            + text
            + "\" is neither a number of events nor a span such as 500ms, 10s, 5m, 1h or 7d");
  }
}
