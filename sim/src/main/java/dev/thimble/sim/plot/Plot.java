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
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Sorts windows, in any order, into series, and writes their page. */
public final class Plot {
  /** Series beyond these are left out. */
  public static final int MOST_SERIES = 500;

  // Of all series together: a year of one stream keeps its hours.
  private static final int MOST_STEPS = 16_384;

  // Those that also hold a distribution and talkers, which take far more of the page.
  private static final int MOST_DETAILS = 1024;
  private static final int FEWEST_TO_POOL = 16;

  private final Consumer<String> warn;
  private final DuplicateFilter duplicates;
  private final Map<Series.Name, List<Series>> byName = new TreeMap<>(Series.Name.ORDER);
  private final List<Series> all = new ArrayList<>();
  private final PageItems items = new PageItems();
  private int steps;
  private int details;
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
    details -= series.details.size();
    series.add(window, place, items);
    details += series.details.size();
    steps += series.steps.size();
    if (steps > MOST_STEPS) {
      Series finest = Collections.max(all, Comparator.comparingInt(each -> each.steps.size()));
      steps -= finest.steps.size();
      finest.steps = finest.steps.coarser();
      steps += finest.steps.size();
    }
    if (details > MOST_DETAILS
        && series.details.size() >= Math.max(FEWEST_TO_POOL, MOST_DETAILS / all.size())) {
      details -= series.details.size();
      series.details = series.details.coarser();
      details += series.details.size();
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
    // A window with no events names no key, so it is no series of a stream that has keys.
    List<Series> shown =
        byName.values().stream()
            .flatMap(List::stream)
            .filter(
                series ->
                    series.seen > 0
                        || !series.name.key().isEmpty()
                        || all.stream()
                            .noneMatch(
                                other ->
                                    other.name.hasSourceOf(series.name)
                                        && !other.name.key().isEmpty()))
            .toList();
    Set<String> files = all.stream().map(series -> series.name.file()).collect(Collectors.toSet());
    ChartPage.write(
        page,
        Plot.class,
        List.of("series", "overtime", "panels", "records", "plot"),
        json -> {
          json.writeNumberField("left_out", leftOut);
          json.writeArrayFieldStart("series");
          for (Series series : shown) {
            new SeriesJson(json, series, items)
                .write(
                    series.name.words(files),
                    !duplicates.sharesSeeds(),
                    lastHeard(series),
                    details);
          }
          json.writeEndArray();
          items.writeRecords(json);
        });
    long windows = all.stream().mapToLong(series -> series.windows).sum();
    return Formatting.counted(windows, "window") + " in " + shown.size() + " series";
  }

  // A live series should have gone on as long as any did, and one of a file as long as its file.
  private long lastHeard(Series series) {
    boolean live = !series.name.stream().isEmpty();
    return all.stream()
        .filter(
            other ->
                other.name.axis() == series.name.axis()
                    && (live
                        ? !other.name.stream().isEmpty()
                        : other.name.hasSourceOf(series.name)))
        .mapToLong(other -> other.covered.end())
        .max()
        .orElseThrow();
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
