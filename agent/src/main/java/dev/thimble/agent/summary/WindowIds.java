package dev.thimble.agent.summary;

import dev.thimble.agent.entropy.OsBits;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Names the windows of one stream in one run: 64 random bits for the run, a hyphen and a number. No
 * clock is trusted, and no seed, so that equal ids mean one window. Where a window has several
 * results, each adds a point and the number of its series. A merge of the windows from 5 to 12 has
 * {@code 5~12} for its number. Thread-safe.
 */
public final class WindowIds {
  // Bounds what a reader of one id must remember.
  private static final long LONGEST_RANGE = 1 << 20;

  private final String run = Long.toHexString(new OsBits().nextBits(Long.SIZE));
  private final AtomicLong count = new AtomicLong();

  /** An id that no other window has. */
  public String next() {
    return run + "-" + count.incrementAndGet();
  }

  /** The part of an id that all results of its window share. */
  public static String windowOf(String id) {
    return id.indexOf('.') < 0 ? id : id.substring(0, id.indexOf('.'));
  }

  /** The part of an id that all windows of its run share. */
  public static String runOf(String id) {
    return id.substring(0, Math.max(0, id.lastIndexOf('-')));
  }

  /** The 64 bits that name an id's run, or null if the id was not made here. */
  public static @Nullable Long runNumber(String id) {
    try {
      long run = Long.parseUnsignedLong(runOf(id), 16);
      return Long.toHexString(run).equals(runOf(id)) ? run : null;
    } catch (NumberFormatException e) {
      return null;
    }
  }

  /**
   * The id for the results from one to a later one, or null unless they are of one run and series.
   */
  public static @Nullable String range(String first, String last) {
    Range from = Range.of(first);
    Range to = Range.of(last);
    if (from == null
        || to == null
        || !from.run.equals(to.run)
        || !from.series.equals(to.series)
        || from.last >= to.first
        || to.last - from.first >= LONGEST_RANGE) {
      return null;
    }
    return from.run + "-" + from.first + "~" + to.last + from.series;
  }

  /** The ids that a range stands for, or else the id alone. */
  public static List<String> expand(String id) {
    Range range = id.indexOf('~') < 0 ? null : Range.of(id);
    if (range == null) {
      return List.of(id);
    }
    List<String> ids = new ArrayList<>();
    for (long number = range.first; number <= range.last; number++) {
      ids.add(range.run + "-" + number + range.series);
    }
    return ids;
  }

  private record Range(String run, long first, long last, String series) {
    private static final Pattern FORM =
        Pattern.compile("(.+)-(\\d{1,18})(?:~(\\d{1,18}))?(\\.\\d+)?");

    static @Nullable Range of(String id) {
      Matcher parts = FORM.matcher(id);
      if (!parts.matches()) {
        return null;
      }
      long first = Long.parseLong(parts.group(2));
      long last = parts.group(3) == null ? first : Long.parseLong(parts.group(3));
      return first <= last && last - first < LONGEST_RANGE
          ? new Range(parts.group(1), first, last, Objects.toString(parts.group(4), ""))
          : null;
    }
  }
}
