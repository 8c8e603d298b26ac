package dev.thimble.agent.store.recording;

import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.statistic.Counted;
import dev.thimble.agent.statistic.Totals;
import dev.thimble.agent.statistic.alarm.AlarmStatistic;
import dev.thimble.agent.store.frame.FrameReader;
import dev.thimble.agent.store.legacy.OldWindows;
import dev.thimble.agent.store.snapshot.LabelCodec;
import dev.thimble.agent.store.snapshot.SpecCodec;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.SummaryValidator;
import dev.thimble.agent.summary.Tally;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.window.series.Series;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.Sections;
import dev.thimble.core.random.BitSource;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs a recording through the pipeline again, which gives the device's own windows. */
public final class Playback {
  private final Consumer<Report> sink;
  private final RecordedEvent event;
  private final NotedBits bits = new NotedBits();
  private final Map<Integer, Series> all = new HashMap<>();
  private int current;
  // For the next result.
  private @Nullable Counted alarm;

  // Version 1 also recorded packets that the sampler then skipped.
  private long refused;

  private Playback(String name, Consumer<Report> sink) {
    this.sink = sink;
    event = new RecordedEvent(name);
  }

  /** Whether a file that starts with these bytes is a recording. */
  public static boolean recognizes(byte[] start) {
    return Entry.FORMAT.recognizes(start);
  }

  /**
   * Hands over every window. A recording that a crash cut off, or that is still being written,
   * gives the whole ones and a warning; other damage is an InputException. The caller closes {@code
   * in}.
   */
  public static void play(InputStream in, String name, Consumer<Report> sink) {
    Playback playback = new Playback(name, sink);
    FrameReader frames = new FrameReader(Entry.FORMAT, in, name);
    try {
      for (Playback more = playback; more != null; ) {
        more = frames.next(more::playFrame);
      }
    } catch (FrameReader.CutOff e) {
      Diagnostics.warn(e.getMessage() + "; the windows before that are whole");
    }
  }

  private Playback playFrame(ByteReader in) {
    if (in.version() < 3) {
      return playEntries(in);
    }
    Sections sections = new Sections(in);
    ByteReader entries = sections.find(Entry.SECTION);
    if (entries != null) {
      playEntries(entries);
    }
    sections.finish();
    return this;
  }

  private Playback playEntries(ByteReader in) {
    while (in.remaining() > 0) {
      int entry = in.octet();
      Series series = all.get(current);
      if (entry == Entry.BEGIN) {
        begin(in);
      } else if (entry == Entry.RANDOM_BYTE) {
        bits.noted.add(in.octet());
      } else if (entry == Entry.SERIES) {
        current = (int) in.count(Integer.MAX_VALUE);
      } else if (entry == Entry.ALARM) {
        alarm = AlarmStatistic.INSTANCE.read(in, new Totals(0, 0, 0, false));
      } else if (series == null || entry < Entry.BEGIN || entry > Entry.SERIES) {
        throw new IllegalArgumentException("an entry is unknown or out of place");
      } else if (entry == Entry.CLOSE) {
        close(series, in);
      } else {
        event.read(in, entry == Entry.WHOLE_EVENT, series.spec(), series.shape());
        refused += series.offer(event) ? 0 : 1;
      }
    }
    return this;
  }

  private void begin(ByteReader in) {
    try {
      Series series = Series.open(SpecCodec.readSpec(in), SpecCodec.readShape(in), bits);
      byte[] state = in.block();
      if (state.length > 0) {
        series.restore(
            ByteBuffer.wrap(
                in.version() < 3
                    ? OldWindows.upgradeSeries(state, in.version(), series.spec(), series.shape())
                    : state));
      }
      all.put(current, series);
    } catch (SettingException e) {
      throw new IllegalArgumentException(e.problem(), e);
    }
  }

  private void close(Series series, ByteReader in) {
    Label label = LabelCodec.read(in);
    Summary summary = series.close(Timeline.settled(in.flag()), label);
    Tally own = summary.tally();
    Tally tally =
        (in.version() == 1 ? own : own.with(Tally.Counter.SKIPPED, 0))
            .plusLosses(in.count() + refused, in.count());
    long late = in.version() == 1 ? -1 : in.signed();
    refused = 0;
    summary = summary.withStats(summary.stats().with(alarm));
    alarm = null;
    summary = summary.withTally(late < 0 ? tally : tally.with(Tally.Counter.LATE, late));
    sink.accept(series.spec().report(SummaryValidator.require(summary)));
  }

  private static final class NotedBits extends BitSource {
    private final Deque<Integer> noted = new ArrayDeque<>();

    @Override
    protected void refill() {
      Integer next = noted.poll();
      if (next == null) {
        throw new IllegalArgumentException("its random bits run out");
      }
      supply(next, Byte.SIZE);
    }
  }
}
