package dev.thimble.sim.cli;

import dev.thimble.agent.cli.SettingFlags;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.sim.fleet.Selection;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.time.temporal.TemporalAccessor;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that choose among published windows, as a picocli mixin. */
final class SelectionFlags {
  private static final Setting<Instant> FROM =
      Setting.of(
          "from",
          "TIME",
          "Only windows that start then or later, such as 2026-03-01 or 2026-03-01T12:00. UTC, unless it has an offset.",
          SelectionFlags::parseTime);
  private static final Setting<Instant> TO =
      Setting.of("to", "TIME", "Only those that start before then.", SelectionFlags::parseTime);

  @Option(names = "--stream", paramLabel = "NAME", description = "Only this stream. May repeat.")
  private List<String> streams = new ArrayList<>();

  @Option(names = "--device", paramLabel = "NAME", description = "Only this device. May repeat.")
  private List<String> devices = new ArrayList<>();

  @Option(names = "--column", paramLabel = "NAME", description = "Only this column. May repeat.")
  private List<String> columns = new ArrayList<>();

  @Option(
      names = "--key",
      paramLabel = "TEXT",
      description = "Only this key; (other) is the null key. May repeat.")
  private List<String> keys = new ArrayList<>();

  @Mixin private final SettingFlags period = new SettingFlags(FROM, TO);

  Selection selection() {
    Instant from = period.get(FROM, Instant.MIN);
    Instant to = period.get(TO, Instant.MAX);
    if (!from.isBefore(to)) {
      throw TO.fault("must be later than " + FROM.flag());
    }
    return new Selection(
        List.copyOf(streams),
        List.copyOf(devices),
        List.copyOf(columns),
        List.copyOf(keys),
        from,
        to);
  }

  private static Instant parseTime(String text) {
    String full = text.contains(":") ? text.replace(' ', 'T') : text + "T00:00";
    try {
      TemporalAccessor time =
          DateTimeFormatter.ISO_DATE_TIME.parseBest(full, Instant::from, LocalDateTime::from);
      return time instanceof LocalDateTime local
          ? local.toInstant(ZoneOffset.UTC)
          : Instant.from(time);
    } catch (DateTimeParseException e) {
      throw new IllegalArgumentException(
          "\"" + text + "\" is not a time such as 2026-03-01 or 2026-03-01T12:00", e);
    }
  }
}
