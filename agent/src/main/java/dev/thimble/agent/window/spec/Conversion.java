package dev.thimble.agent.window.spec;

import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.signal.BlockReader;
import dev.thimble.agent.support.settings.Numbers;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Turns a reading into a value: a counter into its rate, and then by a scale and an offset. */
public final class Conversion {
  public static final Setting<Double> SCALE =
      number("scale", "X", "Multiply each reading by this; NAME=X does so for one column.");
  public static final Setting<Double> OFFSET =
      number(
          "offset",
          "Y",
          "Add this to each reading, after the scale; NAME=Y does so for one column.");
  public static final Setting<Boolean> RATE =
      Setting.toggle("rate", "Take a counter's rise a second, before the scale.");
  public static final Setting<String> UNIT =
      Setting.text(
              "unit",
              "TEXT",
              "The values' unit, which results then name; NAME=TEXT is one column's.")
          .as(Setting.Arity.BY_NAME);

  static final List<Setting<?>> SETTINGS = List.of(SCALE, OFFSET, RATE, UNIT);

  private static final double MOST_DECIMALS = 1e15;

  private final List<String> byName = new ArrayList<>();
  private final double scale;
  private final double offset;
  private final double divisor;
  private final boolean rate;
  private final @Nullable String unit;

  /** A scale or an offset for a named column counts only after {@link #forColumn}. */
  Conversion(Settings all) {
    Settings given = all;
    for (Setting<?> setting : List.of(SCALE, OFFSET, UNIT)) {
      List<String> texts = all.texts(setting);
      texts.stream()
          .filter(text -> text.contains("="))
          .forEach(text -> byName.add(setting + " " + text));
      given =
          setting.equals(UNIT)
              ? given
              : given.withAll(setting, texts.stream().filter(text -> !text.contains("=")).toList());
    }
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

  private static Setting<Double> number(String key, String label, String help) {
    return Setting.of(
            key, label, help, text -> Numbers.real(text.substring(text.lastIndexOf('=') + 1)))
        .as(Setting.Arity.BY_NAME);
  }

  /**
   * The settings with at most one scale, offset and unit: a column's own, or else that for all.
   *
   * @param columns the names that each chosen column goes by
   */
  static Settings forColumn(Settings given, List<List<String>> columns, int column) {
    Settings resolved = given;
    for (Setting<?> setting : List.of(SCALE, OFFSET, UNIT)) {
      Map<Integer, String> values = new HashMap<>();
      for (String text : given.texts(setting)) {
        int sign = text.lastIndexOf('=');
        int named = sign < 0 ? -1 : indexOf(text.substring(0, sign), columns);
        if (sign >= 0 && named < 0 && (!setting.equals(UNIT) || given.texts(UNIT).size() > 1)) {
          throw setting.fault(
              "\""
                  + text.substring(0, sign)
                  + "\" is no chosen column; they are "
                  + columns.stream().map(names -> names.get(0)).collect(Collectors.joining(", ")));
        }
        if (values.put(named, named < 0 ? text : text.substring(sign + 1)) != null) {
          throw setting.fault(
              "it is given twice for "
                  + (named < 0
                      ? "all columns; write NAME=" + setting.label() + " for each"
                      : columns.get(named).get(0)));
        }
      }
      resolved = resolved.with(setting, values.getOrDefault(column, values.get(-1)));
    }
    return resolved;
  }

  private static int indexOf(String name, List<List<String>> columns) {
    int found = -1;
    for (int i = columns.size() - 1; i >= 0; i--) {
      if (columns.get(i).contains(name)) {
        return i;
      }
      found = columns.get(i).stream().anyMatch(name::equalsIgnoreCase) ? i : found;
    }
    return found;
  }

  /** Whether one unit is given to several columns, which seldom measure the same. */
  public static boolean sharesUnit(Settings given) {
    return given.texts(ReadOptions.COLUMN).size() > 1
        && given.texts(UNIT).size() == 1
        && !given.texts(UNIT).get(0).contains("=");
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

  /** A block's value, after each of its readings was converted. */
  public double apply(BlockReader block) {
    return block.valueOfConverted(scale, offset);
  }

  List<Object> essentials() {
    return Arrays.asList(scale, offset, rate, unit, byName);
  }

  private static boolean isWholeIn(double number, double power) {
    return Math.rint(number * power) / power == number;
  }
}
