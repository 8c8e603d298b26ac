package dev.thimble.agent.item;

import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import java.util.List;

/** The items that can be asked to carry their records. */
public enum Attach {
  HIGHEST,
  LOWEST,
  SAMPLE;

  public static final Setting<Attach> SETTING =
      Setting.choice(
              "attach",
              "These items carry their rows, packets or waveforms, for thimble-sim export. A waveform can hold speech.",
              List.of(values()))
          .as(Setting.Arity.REPEATED);
  public static final Setting<Long> BYTES =
      Setting.whole(
          "attach_bytes",
          "N",
          "For --attach: the mean room for a row or a packet. Default: 512, and 2048.",
          16,
          1 << 24);

  /** Whether these settings ask for it. */
  public boolean isIn(Settings given) {
    return given.all(SETTING).contains(this);
  }
}
