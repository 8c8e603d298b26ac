package dev.thimble.sim.plot;

import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.json.Published;
import dev.thimble.agent.support.Formatting;
import dev.thimble.agent.support.files.AtomicFile;
import dev.thimble.sim.fleet.DuplicateFilter;
import dev.thimble.sim.report.ChartPage;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Sorts windows, in any order, into series, and writes their page. */
public final class Plot {
  /** Series beyond these are left out. */
  public static final int MOST_SERIES = 500;

  // Of all series together: a year of one stream keeps its hours.
  private static final int MOST_STEPS = 16_384;

  private final Consumer<String> warn;
  private final DuplicateFilter duplicates;
  private final Map<Series.Name, List<Series>> byName = new TreeMap<>(Series.Name.ORDER);
  private final List<Series> all = new ArrayList<>();
  private int steps;
  private long leftOut;

  /** A plot that tells of repeats and of what it leaves out. */
  public Plot(Consumer<String> warn) {
    this.warn = warn;
    duplicates = new DuplicateFilter(warn);
  }

  /** Adds the window at {@code place} of {@code file}. */
  public void add(Published window, String file, String place) {
    if (!duplicates.admit(window.summary(), file, place)) {
      return;
    }
    Series series = seriesOf(window.summary(), file);
    if (series == null) {
      leftOut++;
      return;
    }
    steps -= series.steps.size();
    series.add(window, place);
    steps += series.steps.size();
    if (steps > MOST_STEPS) {
      Series finest = Collections.max(all, Comparator.comparingInt(each -> each.steps.size()));
      steps -= finest.steps.size();
      finest.steps = finest.steps.coarser();
      steps += finest.steps.size();
    }
  }

  /** Whether no window was added. */
  public boolean isEmpty() {
    return all.isEmpty();
  }

  /** Writes the page, and says in a few words what it shows. */
  public String write(AtomicFile page) {
    duplicates.finish();
    if (leftOut > 0) {
      warn.accept(
          "a page holds %d series, so it lacks %s of others; choose with --stream, --device, --column or --key"
              .formatted(MOST_SERIES, Formatting.counted(leftOut, "window")));
    }
    ChartPage.write(
        page,
        Plot.class,
        "plot",
        json -> {
          json.writeNumberField("left_out", leftOut);
          json.writeArrayFieldStart("series");
          for (Series series : byName.values().stream().flatMap(List::stream).toList()) {
            new SeriesJson(json, series).write(!duplicates.sharesSeeds());
          }
          json.writeEndArray();
        });
    long windows = all.stream().mapToLong(series -> series.windows).sum();
    return Formatting.counted(windows, "window") + " in " + all.size() + " series";
  }

  private @Nullable Series seriesOf(Summary window, String file) {
    Series.Name name = Series.Name.of(window, file);
    for (Series series : byName.getOrDefault(name, List.of())) {
      if (series.takes(window)) {
        return series;
      }
    }
    if (all.size() == MOST_SERIES) {
      return null;
    }
    Series series = new Series(name);
    byName.computeIfAbsent(name, unused -> new ArrayList<>()).add(series);
    all.add(series);
    return series;
  }
}
