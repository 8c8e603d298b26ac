package dev.thimble.agent.summary;

import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import java.util.List;

/**
 * What a user asks of every result.
 *
 * @param confidence the chance that estimates are within their bounds
 * @param fractions the shares that are wanted
 */
public record Questions(double confidence, List<Query> fractions) {
  public static final Setting<Double> CONFIDENCE =
      Setting.share(
          "confidence",
          "C",
          "The chance that estimates are within their bounds. Default: 0.99.",
          0);
  public static final Setting<Query> FRACTION =
      Setting.of(
              "fraction",
              "EXPR",
              "The share of events that match, such as value>1000, proto=udp or port=53.",
              Query::parse)
          .as(Setting.Arity.CUMULATIVE);

  /** All the questions. */
  public static final List<Setting<?>> SETTINGS = List.of(CONFIDENCE, FRACTION);

  /** The questions among these settings. */
  public static Questions of(Settings given) {
    return new Questions(given.get(CONFIDENCE, 0.99), given.all(FRACTION));
  }
}
