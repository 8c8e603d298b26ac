package dev.thimble.sim.cli;

import dev.thimble.agent.cli.SettingFlags;
import dev.thimble.agent.event.Event;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.files.AtomicFile;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.sim.fleet.WindowFiles;
import dev.thimble.sim.plot.Plot;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.time.temporal.TemporalAccessor;
import java.util.function.Predicate;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code thimble-sim plot}. */
@Command(
    name = "plot",
    description = "Draws published windows or snapshots as one web page, which needs no network.",
    sortOptions = false,
    abbreviateSynopsis = true)
final class PlotCommand implements Runnable {
  private static final Setting<Instant> FROM =
      Setting.of(
          "from",
          "TIME",
          "Only windows that start then or later, such as 2026-03-01 or 2026-03-01T12:00. UTC, unless it has an offset.",
          PlotCommand::parseTime);
  private static final Setting<Instant> TO =
      Setting.of("to", "TIME", "Only those that start before then.", PlotCommand::parseTime);

  @Mixin private WindowInputs inputs;

  @Option(
      names = "--out",
      paramLabel = "PAGE.html",
      required = true,
      description = "The page to write.")
  private Path out = Path.of("");

  @Mixin private final SelectionFlags selection = new SelectionFlags();

  @Mixin private final SettingFlags own = new SettingFlags(FROM, TO);

  @Override
  public void run() {
    Predicate<Summary> wanted = inPeriod().and(selection.selection()::takes);
    Plot plot = new Plot(inputs::warn);
    try (AtomicFile page = AtomicFile.create(out, inputs.paths())) {
      inputs.readAll(
          "Plotting",
          (in, name) ->
              WindowFiles.read(
                  in,
                  name,
                  inputs.skipDamaged,
                  (window, place) -> {
                    if (wanted.test(window.summary())) {
                      plot.add(window, name, place);
                    }
                  },
                  inputs::warn));
      if (plot.isEmpty()) {
        boolean period = hasPeriod();
        throw selection
            .selection()
            .nothingIn(inputs.names(), period ? "plot in that time" : "plot");
      }
      String shown = plot.write(page);
      page.commit();
      Diagnostics.info(out + ": " + shown);
    }
  }

  private boolean hasPeriod() {
    return !own.settings().given().isEmpty();
  }

  private Predicate<Summary> inPeriod() {
    if (!hasPeriod()) {
      return window -> true;
    }
    Instant first = own.get(FROM, Instant.MIN);
    Instant last = own.get(TO, Instant.MAX);
    return window -> {
      long nanos = window.label().start();
      Instant start = Instant.EPOCH.plusNanos(nanos);
      return nanos != Event.NO_TIME && !start.isBefore(first) && start.isBefore(last);
    };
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
