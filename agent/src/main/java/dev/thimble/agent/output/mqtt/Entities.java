package dev.thimble.agent.output.mqtt;

import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.summary.report.SeriesName;
import dev.thimble.agent.support.Formatting;
import dev.thimble.agent.support.files.SafeNames;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The four sensors that Home Assistant shows for a series, as of one window.
 *
 * @param series whose they are
 * @param unit the unit of its values, if that is known
 * @param deviceClass what Home Assistant calls the quantity, if the unit tells
 * @param state the window's answers as JSON
 * @param hasValues false for an empty window
 */
record Entities(
    SeriesName series,
    @Nullable String unit,
    @Nullable String deviceClass,
    String state,
    boolean hasValues) {
  static final List<String> STATISTICS = List.of("mean", "median", "min", "max");

  static Entities of(Report window) {
    Summary summary = window.summary();
    SeriesName series = SeriesName.of(window);
    String unit = summary.label().unit();
    String quantity =
        (summary.design().valueName() + " " + series.stream()).toLowerCase(Locale.ROOT);
    String state =
        "{\"mean\":"
            + number(window.mean())
            + ",\"median\":"
            + number(window.answer(0.5))
            + ",\"min\":"
            + number(summary.tally().min())
            + ",\"max\":"
            + number(summary.tally().max())
            + ",\"seen\":"
            + summary.tally().seen()
            + "}";
    return new Entities(
        series,
        unit,
        unit == null ? null : deviceClass(unit, quantity),
        state,
        summary.tally().min() != null);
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
