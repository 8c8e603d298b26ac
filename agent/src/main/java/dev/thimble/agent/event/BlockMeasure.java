package dev.thimble.agent.event;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What can be measured of a block of a signal. */
public enum BlockMeasure {
  RMS,
  PEAK,
  CREST,
  KURTOSIS,
  MEAN,
  LEVEL,
  LEVEL_A;

  /** The measure of a column such as {@code rms} or {@code peak.2}, or null if it is none. */
  public static @Nullable BlockMeasure ofColumn(String column) {
    int dot = column.indexOf('.');
    for (BlockMeasure measure : values()) {
      if (measure.label().equalsIgnoreCase(dot < 0 ? column : column.substring(0, dot))) {
        return measure;
      }
    }
    return null;
  }

  /** Every {@link #label}. */
  public static List<String> labels() {
    List<String> labels = new ArrayList<>();
    for (BlockMeasure measure : values()) {
      labels.add(measure.label());
    }
    return labels;
  }

  /** Its name as a column. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Whether a unit is one of decibels, such as {@code dB} or {@code dBm}. */
  public static boolean isDecibels(@Nullable String unit) {
    return unit != null && unit.startsWith("dB");
  }

  /** Its unit, where that of the readings is given, or that of the levels among the columns. */
  public @Nullable String unit(@Nullable String given) {
    if (isLevel()) {
      return isDecibels(given) ? given : "dB";
    }
    return this == CREST || this == KURTOSIS || isDecibels(given) ? null : given;
  }

  /** Whether it is in decibels. */
  public boolean isLevel() {
    return this == LEVEL || this == LEVEL_A;
  }
}
