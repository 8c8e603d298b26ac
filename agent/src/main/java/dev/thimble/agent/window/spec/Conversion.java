package dev.thimble.agent.window.spec;

import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns a reading into a value: a counter into its rate, and then by a scale and an offset. */
public final class Conversion {
  public static final Setting<Double> SCALE =
      Setting.number("scale", "X", "Multiply each reading by this.");
  public static final Setting<Double> OFFSET =
      Setting.number("offset", "Y", "Add this to each reading, after the scale.");
  public static final Setting<Boolean> RATE =
      Setting.toggle("rate", "Take a counter's rise a second, before the scale.");
  public static final Setting<String> UNIT =
      Setting.text("unit", "TEXT", "The values' unit, which results then name.");

  static final List<Setting<?>> SETTINGS = List.of(SCALE, OFFSET, RATE, UNIT);

  private static final double MOST_DECIMALS = 1e15;

  private final double scale;
  private final double offset;
  private final double divisor;
  private final boolean rate;
  private final @Nullable String unit;

  Conversion(Settings given) {
    scale = given.get(SCALE, 1.0);
    offset = given.get(OFFSET, 0.0);
    rate = given.get(RATE, false);
    unit = given.get(UNIT);
    double power = 1;
    while (power <= MOST_DECIMALS && !(isWholeIn(scale, power) && isWholeIn(offset, power))) {
      power *= 10;
    }
    divisor = power > MOST_DECIMALS ? 0 : power;
  }

  /** Whether readings are those of a counter. */
  public boolean isRate() {
    return rate;
  }

  /** Whether every value is its reading. */
  public boolean isIdentity() {
    return !rate && scale == 1 && offset == 0;
  }

  /** The values' unit. The source's own holds only while its readings are left as they are. */
  public @Nullable String unit(@Nullable String ofSource) {
    String known = unit == null && isIdentity() ? ofSource : unit;
    return known == null || known.isEmpty() ? null : known;
  }

  // One division at the end makes 217 at a scale of 0.1 into 21.7, not 21.700000000000003.
  public double apply(double reading) {
    double value = (reading * Math.rint(scale * divisor) + Math.rint(offset * divisor)) / divisor;
    return Double.isFinite(value) ? value : reading * scale + offset;
  }

  List<Object> essentials() {
    return Arrays.asList(scale, offset, rate, unit);
  }

  private static boolean isWholeIn(double number, double power) {
    return Math.rint(number * power) / power == number;
  }
}
