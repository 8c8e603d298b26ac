package dev.thimble.agent.window.spec;

import dev.thimble.agent.support.settings.Numbers;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.agent.support.settings.Spans;
import java.util.List;

/**
 * Where one window ends and the next begins.
 *
 * @param events the events in a window, or 0 if windows are not counted
 * @param nanos the span of a window, or 0 if windows are not timed
 * @param aligned whether a live window ends on a multiple of its span since 1970
 * @param byEventTime whether a live stream is cut by its events' own times, as a trace always is
 */
public record WindowRule(long events, long nanos, boolean aligned, boolean byEventTime) {
  public static final Setting<WindowRule> WINDOW =
      Setting.of(
          "window",
          "N|SPAN",
          "One result for each N events, or for each span of event time, such as 10s.",
          WindowRule::parse);

  public static final Setting<Boolean> ALIGN =
      Setting.toggle("align", "End live windows on multiples of their span since 1970.");
  public static final Setting<Boolean> CLOCK =
      Setting.choice(
          "clock",
          "The time that cuts a live stream.",
          List.of("arrival", "event"),
          List.of(false, true));

  /** All that says where a live stream's windows end. */
  public static final List<Setting<?>> LIVE_SETTINGS = List.of(WINDOW, ALIGN, CLOCK);

  /** One window for the whole input. */
  public static final WindowRule WHOLE = new WindowRule(0, 0);

  /** A count or a span, with nothing else asked. */
  public WindowRule(long events, long nanos) {
    this(events, nanos, false, false);
  }

  /** The rule of a live stream, whose window is {@code usual} unless the settings have one. */
  public static WindowRule live(Settings given, String usual) {
    WindowRule rule = given.get(WINDOW, WINDOW.parse(usual));
    return new WindowRule(
        rule.events, rule.nanos, given.get(ALIGN, false), given.get(CLOCK, false));
  }

  /** Whether nothing but the end of the input ends a window. */
  public boolean isWhole() {
    return events == 0 && nanos == 0;
  }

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
