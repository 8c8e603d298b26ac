package dev.thimble.sim.plot;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.statistic.alarm.AlarmEvent;
import dev.thimble.agent.statistic.sums.Sums;
import dev.thimble.agent.summary.Anonymized;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.json.Published;
import dev.thimble.agent.support.InputException;
import dev.thimble.sim.fleet.WindowIdentity;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What is drawn of the windows of one device, stream, column and key. */
final class Series {
  private static final int MOST_ALARMS = 1000;
  private static final long SECOND = TimeUnit.SECONDS.toNanos(1);

  final Name name;
  final Stretches covered = new Stretches();
  final Stretches empty = new Stretches();
  final Stretches partial = new Stretches();
  final Talkers talkers = new Talkers();
  Steps steps = new Steps();
  // Fewer steps, which also tell their distribution and their talkers.
  Steps details = new Steps();
  // The latest alarms, by their window's start.
  final TreeMap<Long, Alarm> alarms = new TreeMap<>();
  String measures = "";
  long longestWindow;
  @Nullable String unit;
  @Nullable Boolean weighted;
  private @Nullable String addressKey;

  long windows;
  long emptyWindows;
  long partialWindows;
  long seen;
  double skipped;
  double dropped;

  record Alarm(long time, String text) {}

  /** What the horizontal axis shows. Windows of different ones cannot share a chart. */
  enum Axis {
    UTC,
    /** Times with no zone. */
    LOCAL,
    CLOCK_UNSET,
    /** The windows have no times, and each counts as a second. */
    NUMBER;

    static Axis of(Label label) {
      if (label.start() == Event.NO_TIME || label.end() == Event.NO_TIME) {
        return NUMBER;
      }
      return label.flags().contains(Label.Flag.CLOCK_UNSET)
          ? CLOCK_UNSET
          : label.zoned() ? UTC : LOCAL;
    }
  }

  /**
   * Which series a window belongs to. A name that it lacks is empty.
   *
   * @param file that of windows with no stream, which nothing else tells apart
   * @param device its device
   * @param stream its stream
   * @param column its column
   * @param key its key
   * @param axis its kind of time
   */
  record Name(String file, String device, String stream, String column, String key, Axis axis) {
    static final Comparator<Name> ORDER =
        Comparator.comparing(Name::file)
            .thenComparing(Name::device)
            .thenComparing(Name::stream)
            .thenComparing(Name::key)
            .thenComparing(Name::column)
            .thenComparing(Name::axis);

    static Name of(Summary window, String file) {
      Label label = window.label();
      boolean live = label.stream() != null;
      return new Name(
          live ? "" : file,
          Objects.toString(label.device(), ""),
          Objects.toString(label.stream(), ""),
          Objects.toString(live ? label.column() : WindowIdentity.columnOf(window), ""),
          Objects.toString(label.keyText(), ""),
          Axis.of(label));
    }

    // A page gets passed on, so it names only as many of a file's folders as tell it from the
    // others.
    List<String> words(Set<String> files) {
      int from = file.length();
      String end;
      do {
        from = file.lastIndexOf('/', from - 1);
        end = file.substring(Math.max(0, from));
      } while (from > 0 && endsAnother(files, end));
      return Stream.of(file.substring(from + 1), device, stream, key, column)
          .filter(word -> !word.isEmpty())
          .toList();
    }

    private boolean endsAnother(Set<String> files, String end) {
      return files.stream().anyMatch(other -> !other.equals(file) && ("/" + other).endsWith(end));
    }

    /** Whether both are of one stream or file. */
    boolean hasSourceOf(Name other) {
      return file.equals(other.file) && device.equals(other.device) && stream.equals(other.stream);
    }
  }

  Series(Name name) {
    this.name = name;
  }

  /** Whether the window measures what those before it do. */
  boolean takes(Summary window) {
    String other = window.label().unit();
    return (unit == null || other == null || unit.equals(other))
        && (windows == 0 || Objects.equals(addressKey, Anonymized.keyOf(window)))
        && (weighted == null || window.tally().seen() == 0 || weighted == window.isWeighted());
  }

  void add(Published published, String place, PageItems page) {
    Summary window = published.summary();
    Label label = window.label();
    long more = window.tally().seen();
    if (more < 0 || seen + more < 0) {
      throw new InputException(place + ": with the windows before it, it passes 2^63 events");
    }
    boolean timed = name.axis() != Axis.NUMBER;
    long start = timed ? label.start() : (windows + 1) * SECOND - SECOND / 2;
    long end = timed ? Math.max(start, label.end()) : start + SECOND;
    double length = (double) end - start;
    // Windows of a count reach from their first event to their last, so short holes are no gaps.
    covered.add(start, end, length / 2);
    if (more == 0) {
      emptyWindows++;
      empty.add(start, end, length / 2);
    }
    if (label.partial()) {
      partialWindows++;
      partial.add(start, end, 0);
    }
    Map<PageItems.Role, List<ShownEvent>> items = page.add(this, window, start, end).items();
    Sums sums = window.stats().get(Sums.class);
    Step step =
        new Step(
            start,
            end,
            1,
            length / SECOND,
            more,
            items.getOrDefault(PageItems.Role.LOWEST, List.of()).stream().limit(1).toList(),
            items.getOrDefault(PageItems.Role.HIGHEST, List.of()).stream().limit(1).toList(),
            Distribution.of(published),
            sums == null ? Double.NaN : sums.mean(),
            Map.of());
    steps.add(step);
    details.add(step.withTop(TopAmounts.of(published)));
    longestWindow = Math.max(longestWindow, end - start);
    // Every series of a window has its alarm, but only one raised it.
    AlarmEvent cause = window.stats().get(AlarmEvent.class);
    if (label.alarm() != null
        && (cause == null
            || (Objects.equals(cause.key(), label.keyText())
                && Objects.equals(cause.column(), label.column())))) {
      alarms.put(start, new Alarm(end, label.alarm()));
    }
    if (alarms.size() > MOST_ALARMS) {
      alarms.pollFirstEntry();
    }
    talkers.add(published);
    count(window);
  }

  private void count(Summary window) {
    long more = window.tally().seen();
    unit = unit == null ? window.label().unit() : unit;
    addressKey = Anonymized.keyOf(window);
    windows++;
    seen += more;
    skipped += (double) window.tally().skipped();
    dropped += (double) window.tally().dropped();
    if (more > 0) {
      weighted = window.isWeighted();
      measures = window.design().valueName();
    }
  }
}
