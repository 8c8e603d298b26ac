package dev.thimble.agent.window;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.event.ValueRun;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.Tally;
import dev.thimble.agent.window.clock.EventClock;
import dev.thimble.agent.window.clock.WindowClock;
import dev.thimble.agent.window.series.Series;
import dev.thimble.agent.window.series.SeriesListener;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.agent.window.spec.WindowRule;
import dev.thimble.core.random.BitSource;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Cuts a stream into windows, whether it is a file, a live source or a replay. All its columns and
 * keys share them. Offering allocates only for a new key. Not thread-safe.
 */
public final class Cutter {
  private final SampleSpec spec;
  private final int columns;
  private final WindowRule rule;
  private final WindowClock clock;
  private final SeriesListener listener;
  private final Router router;
  private final boolean needsFlows;
  private long records;

  /** Settings that do not fit such events are a UsageException. Begin or restore it next. */
  public Cutter(
      SampleSpec spec,
      EventShape shape,
      WindowRule rule,
      WindowClock clock,
      BitSource bits,
      SeriesListener listener) {
    this.spec = spec;
    columns = shape.columns().size();
    this.rule = rule;
    this.clock = clock;
    this.listener = listener;
    router = new Router(spec, shape, bits, listener);
    needsFlows = shape.kind().hasFlow() && spec.needsFlows(shape);
  }

  /** Begins with an empty window. */
  public void begin() {
    router.begin();
  }

  /** Offers the reader's record, or returns false if the window must be closed before it. */
  public boolean offer(EventReader reader) {
    WindowClock.Verdict verdict = clock.place(reader, records);
    if (verdict == WindowClock.Verdict.BACK && router.isFirst(Warning.TIME_GOES_BACK)) {
      listener.warn(
          reader.place()
              + ": its time goes far back, after a stray date or because a clock was set; the windows go on from there");
    }
    if (verdict == WindowClock.Verdict.AFTER || verdict == WindowClock.Verdict.BACK) {
      return false;
    }
    if (verdict != WindowClock.Verdict.INSIDE || needsFlows) {
      warn(reader, verdict);
    }
    records += router.offer(reader, clock, verdict == WindowClock.Verdict.LATE) ? 1 : 0;
    return true;
  }

  /**
   * Counts at once the records that the reader has parsed ahead, up to one that the sampler or a
   * statistic must see whole. The last of a read and of a window is always left to {@link #offer},
   * since it gives the window's end and the source's bookmark.
   */
  public void countAhead(EventReader reader) {
    ValueRun run = reader.ahead();
    if (run != null) {
      long room = Math.min(clock.room(records), spec.options().maxEvents() - records);
      int counted = router.count(run, (int) Math.max(0, Math.min(room, run.length()) - 1));
      run.pass(counted);
      records += counted;
      listener.counted((long) counted * columns);
    }
  }

  private void warn(EventReader reader, WindowClock.Verdict verdict) {
    if (verdict == WindowClock.Verdict.LATE && router.isFirst(Warning.LATE)) {
      listener.warn(
          reader.place()
              + ": its time is before the start of the open window;"
              + " such events join that window, and count as late");
    }
    if (verdict == WindowClock.Verdict.TIMELESS && router.isFirst(Warning.NO_TIMES)) {
      listener.warn(
          reader.place()
              + ": it has no time, and events with no times cannot end a"
              + " window of a span; name a --time-column, or count events, as in --window 1000");
    }
    String link = needsFlows ? reader.undecodedLink() : null;
    if (link != null && router.isFirst(Warning.UNDECODED_LINK)) {
      listener.warn(
          "packets on a link of type "
              + link
              + " are not decoded, so the answers take"
              + " them to have no address, port or protocol");
    }
  }

  /** Records that gave an event since the window began. */
  public long records() {
    return records;
  }

  /** Whether no series has seen or skipped anything in this window. */
  public boolean isEmpty() {
    for (Series series : records == 0 ? router.series() : List.<Series>of()) {
      if (!series.isEmpty()) {
        return false;
      }
    }
    return records == 0;
  }

  /** Whether the last record raised an alarm, so that the window must end now. */
  public boolean isAlarmed() {
    return router.isAlarmed();
  }

  /** Whether a live window can take no more. */
  public boolean isFull() {
    return isAlarmed() || clock.isFull(records) || records >= spec.options().maxEvents();
  }

  /** Bits that all samplers and their slots hold. */
  public long samplerBits() {
    long bits = 0;
    for (Series series : router.series()) {
      bits += series.samplerBits();
    }
    return bits;
  }

  /**
   * Returns the window's results, with what its source lost, and begins the next. The label is
   * asked for last, after any bits that the answers themselves draw.
   */
  public List<Summary> close(Timeline timeline, Supplier<Label> label, long skipped, long dropped) {
    Tally losses = new Tally(Map.of(), null, null).plusLosses(skipped, dropped);
    boolean canBeLate = rule.nanos() > 0 && clock instanceof EventClock;
    records = 0;
    return router.close(timeline, label, canBeLate ? losses.with(Tally.Counter.LATE, 0) : losses);
  }

  /** The state of all series, with their samplers' unused randomness. */
  public byte[] save() {
    ByteBuffer out = ByteBuffer.allocate(Math.addExact(Long.BYTES, router.savedBytes()));
    router.save(out.putLong(records));
    return out.hasRemaining() ? Arrays.copyOf(out.array(), out.position()) : out.array();
  }

  /** In place of {@link #begin}: goes on with what {@link #save} wrote. */
  public void restore(byte[] state) {
    ByteBuffer in = ByteBuffer.wrap(state);
    records = in.getLong();
    router.restore(in);
  }
}
