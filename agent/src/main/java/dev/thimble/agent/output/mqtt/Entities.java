package dev.thimble.agent.output.mqtt;

import dev.thimble.agent.statistic.Metric;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.Tally;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.summary.report.SeriesName;
import dev.thimble.agent.support.Formatting;
import dev.thimble.agent.support.files.SafeNames;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * The sensors that Home Assistant shows for a series, as of one window.
 *
 * @param series whose they are
 * @param sensors what each is
 * @param state the window's answers as JSON
 * @param hasValues false for an empty window
 */
record Entities(SeriesName series, List<Sensor> sensors, String state, boolean hasValues) {
  private static final List<String> METRICS = List.of("rms", "leq");
  private static final int SHOWN_DIGITS = 4;
  private static final int MOST_DECIMALS = 12;

  /**
   * One of them.
   *
   * @param key its key in the state
   * @param name what follows the series in its name
   * @param unit the unit of its values, if that is known
   * @param deviceClass what Home Assistant calls the quantity, if the unit tells
   * @param decimals how many to show; {@link #BINARY} for one that is on or off
   */
  record Sensor(
      String key, String name, @Nullable String unit, @Nullable String deviceClass, int decimals) {
    static final int BINARY = -1;

    /** All that calls for a new discovery if it changes. */
    String identity() {
      return key + " " + unit;
    }
  }

  /** {@code alarms} says whether its stream can raise one. */
  static Entities of(Report window, boolean alarms) {
    Summary summary = window.summary();
    SeriesName series = SeriesName.of(window);
    String unit = summary.label().unit();
    String quantity =
        (summary.design().valueName() + " " + series.stream()).toLowerCase(Locale.ROOT);
    String deviceClass = unit == null ? null : deviceClass(unit, quantity);
    Map<String, @Nullable Number> values = new LinkedHashMap<>();
    values.put("mean", window.mean());
    values.put("median", window.answer(0.5));
    values.put("min", summary.tally().min());
    values.put("max", summary.tally().max());
    for (double level : window.levels()) {
      if (level != 0.5) {
        values.put("p" + Formatting.percent(level).replace('.', '_'), window.answer(level));
      }
    }
    List<Metric> metrics = window.metrics();
    for (Metric metric : metrics) {
      if (METRICS.contains(metric.name())) {
        values.put(metric.name(), metric.value());
      }
    }
    List<Sensor> sensors = new ArrayList<>();
    for (String key : values.keySet()) {
      sensors.add(
          new Sensor(key, key.replace('_', '.'), unit, deviceClass, decimalsFor(summary.tally())));
    }
    for (Metric metric : metrics) {
      String match = metric.tags().get("match");
      if (match != null) {
        values.put("share_" + idOf(match), 100 * metric.value());
        sensors.add(new Sensor("share_" + idOf(match), match, "%", null, 2));
      }
    }
    if (alarms) {
      values.put("alarm", summary.label().alarm() == null ? 0 : 1);
      sensors.add(new Sensor("alarm", "alarm", null, "problem", Sensor.BINARY));
    }
    values.put("seen", summary.tally().seen());
    StringJoiner state = new StringJoiner(",", "{", "}");
    values.forEach((key, value) -> state.add('"' + key + "\":" + number(value)));
    return new Entities(series, sensors, state.toString(), summary.tally().min() != null);
  }

  private static int decimalsFor(Tally tally) {
    Number min = tally.min();
    Number max = tally.max();
    double size =
        min == null || max == null
            ? 0
            : Math.max(Math.abs(min.doubleValue()), Math.abs(max.doubleValue()));
    return size == 0
        ? 2
        : (int)
            Math.max(0, Math.min(MOST_DECIMALS, SHOWN_DIGITS - 1 - Math.floor(Math.log10(size))));
  }

  /** A name in letters, digits and _, which differs if the name does. */
  static String idOf(String name) {
    return SafeNames.of(name)
        .replace("_", "%5F")
        .replace("-", "%2D")
        .replace('%', '_')
        .replace("~", "__");
  }

  /** The same for the series, on its device. */
  String id() {
    String column = series.column() == null ? "" : idOf(series.column());
    String key = series.key() == null ? "" : "-" + idOf(series.key());
    return idOf(series.stream()) + (column.isEmpty() && key.isEmpty() ? "" : "-" + column + key);
  }

  private static String number(@Nullable Number value) {
    return value == null || !Double.isFinite(value.doubleValue())
        ? "null"
        : Formatting.number(value);
  }

  // Home Assistant refuses a class with a unit that is not on its list, and allows those of energy
  // and volume only for totals.
  private static @Nullable String deviceClass(String unit, String quantity) {
    return switch (unit) {
      case "°C", "°F", "K" -> "temperature";
      case "Pa", "hPa", "kPa", "bar", "mbar", "mmHg", "inHg", "psi" -> "pressure";
      case "V", "mV" -> "voltage";
      case "A", "mA" -> "current";
      case "W", "kW" -> "power";
      case "Hz", "kHz", "MHz", "GHz" -> "frequency";
      case "dB", "dBA" -> "sound_pressure";
      case "lx" -> "illuminance";
      case "dBm" -> "signal_strength";
      case "mm", "cm", "m", "km" -> "distance";
      case "g", "kg" -> "weight";
      case "ms", "s" -> "duration";
      case "ppm" -> quantity.contains("co2") ? "carbon_dioxide" : null;
      case "%" ->
          quantity.contains("batt")
              ? "battery"
              : quantity.contains("hum")
                  ? "humidity"
                  : quantity.contains("moist") ? "moisture" : null;
      default -> null;
    };
  }
}
