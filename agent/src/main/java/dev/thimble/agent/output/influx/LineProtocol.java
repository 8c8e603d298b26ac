package dev.thimble.agent.output.influx;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.statistic.Metric;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Tally;
import dev.thimble.agent.summary.WindowIds;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.summary.report.SeriesName;
import dev.thimble.agent.support.Clock;
import dev.thimble.agent.support.Formatting;
import dev.thimble.agent.support.files.SafeNames;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** A window as points. */
final class LineProtocol {
  private static final int NANOS_PER_MILLI = 1_000_000;
  // InfluxDB refuses a series whose names pass 64 KiB.
  private static final int LONGEST_TAG = 1024;

  private LineProtocol() {}

  /** The lines, each with its line feed: the window's own, and one for each talker or fraction. */
  static String of(Report window) {
    Tally tally = window.summary().tally();
    String end = " " + timeOf(window.summary().label()) + "\n";
    StringBuilder line = start("thimble", window, Map.of());
    line.append(" seen=").append(tally.seen()).append('i');
    addField(line, "min", tally.min());
    addField(line, "max", tally.max());
    StringBuilder others = new StringBuilder();
    for (Metric metric : window.metrics()) {
      if (metric.fields().isEmpty()) {
        StringJoiner name = new StringJoiner("_").add(metric.name());
        metric.tags().values().forEach(name::add);
        addField(line, name.toString(), metric.value());
      } else {
        StringBuilder fields = new StringBuilder();
        metric.fields().forEach((name, value) -> addField(fields, name, value));
        others
            .append(start("thimble_" + metric.name(), window, metric.tags()))
            .append(fields.replace(0, 1, " "))
            .append(end);
      }
    }
    addField(line, "sum", window.sum());
    for (double level : window.levels()) {
      addField(line, "p" + Formatting.percent(level).replace('.', '_'), window.answer(level));
    }
    return line.append(end).append(others).toString();
  }

  private static StringBuilder start(String measurement, Report window, Map<String, String> more) {
    SeriesName series = SeriesName.of(window);
    // In the order of their names, which the server would otherwise restore.
    Map<String, @Nullable String> tags = new TreeMap<>(more);
    tags.put("column", series.column());
    tags.put("device", series.device());
    tags.put("key", series.key());
    tags.put("stream", series.stream());
    StringBuilder line = new StringBuilder(measurement);
    tags.forEach((name, value) -> addTag(line, name, value));
    return line;
  }

  /**
   * A point overwrites one of the same series and time. So a window's time is its end plus a part
   * of a millisecond that follows from its id: the same when a restart sends it again, and one more
   * for the next window of its run.
   */
  static long timeOf(Label label) {
    long end = label.end() == Event.NO_TIME ? Clock.SYSTEM.wall() : label.end();
    String id = Objects.requireNonNullElse(label.id(), "");
    String run = WindowIds.runOf(id);
    long number = 0;
    for (int at = run.length() + 1; at < id.length() && Character.isDigit(id.charAt(at)); at++) {
      number = (10 * number + id.charAt(at) - '0') % NANOS_PER_MILLI;
    }
    CRC32C hash = new CRC32C();
    hash.update(run.getBytes(StandardCharsets.UTF_8));
    return end + (hash.getValue() + number) % NANOS_PER_MILLI;
  }

  // A number with no suffix is a float, whole or not, so a field keeps its type.
  private static void addField(StringBuilder line, String name, @Nullable Number value) {
    if (value != null && Double.isFinite(value.doubleValue())) {
      line.append(',').append(name).append('=').append(Formatting.number(value));
    }
  }

  private static void addTag(StringBuilder line, String name, @Nullable String value) {
    if (value == null || value.isEmpty()) {
      return;
    }
    String text = value.length() > LONGEST_TAG ? SafeNames.of(value) : value;
    line.append(',').append(name).append('=');
    for (int at = 0; at < text.length(); at++) {
      char next = text.charAt(at);
      if (isUnwritable(text, at)) {
        line.append('%').append(HexFormat.of().withUpperCase().toHexDigits((byte) next));
      } else {
        line.append(",= ".indexOf(next) < 0 ? "" : "\\").append(next);
      }
    }
  }

  // The protocol has no escape for a line end, and its versions disagree on a backslash that could
  // be one. A % that would read as such a code gets one too, so that names that differ stay apart.
  private static boolean isUnwritable(String text, int at) {
    char next = text.charAt(at);
    if (next == '\\') {
      return at + 1 == text.length() || "\\,= ".indexOf(text.charAt(at + 1)) >= 0;
    }
    if (next == '%') {
      return at + 2 < text.length()
          && HexFormat.isHexDigit(text.charAt(at + 1))
          && HexFormat.isHexDigit(text.charAt(at + 2));
    }
    return Character.isISOControl(next);
  }
}
