package dev.thimble.agent.summary.json;

import dev.thimble.agent.support.settings.Setting;
import java.util.List;

/** How much of a result its JSON holds. */
public enum Payload {
  /** All of it, so that it can be merged. */
  FULL,
  /** The answers, without {@code sample} and {@code census}. */
  SUMMARY;

  public static final Setting<Payload> SETTING =
      Setting.choice(
          "payload",
          "summary is the JSON without the sample and the census. Default: full.",
          List.of(values()));
}
