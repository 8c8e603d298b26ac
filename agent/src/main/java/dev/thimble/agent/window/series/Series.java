package dev.thimble.agent.window.series;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.event.anonymous.AddressKey;
import dev.thimble.agent.item.Attach;
import dev.thimble.agent.item.slots.AttachedRecords;
import dev.thimble.agent.statistic.catalog.StatisticCatalog;
import dev.thimble.agent.statistic.census.CensusStatistic;
import dev.thimble.agent.statistic.distinct.DistinctStatistic;
import dev.thimble.agent.summary.Anonymized;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.Tally;
import dev.thimble.agent.summary.Tally.Counter;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.core.bits.Resumable;
import dev.thimble.core.random.BitSource;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * All that is kept for one column and key: a window's sample, and its exact counts. The same object
 * serves every window. Offering never allocates; closing does. Not thread-safe.
 */
public final class Series implements Resumable {
  private static final int COUNTS = 3;

  private final int number;
  private final SampleSpec spec;
  private final EventShape shape;
  private final BitSource bits;
  private final Window window;
  private final @Nullable Accumulators statistics;
  private final CounterRate rate;
  private final boolean seesEveryEvent;
  private final boolean attaches;
  private int longestRecord;
  private long drawn;
  private long skipped;
  private long late;
  private boolean widenedRange;

  /** Series {@code number} of a stream. {@code window} draws from {@code bits}, as others may. */
  public Series(int number, SampleSpec spec, EventShape shape, BitSource bits, Window window) {
    this.number = number;
    this.spec = spec;
    this.shape = shape;
    this.bits = bits;
    this.window = window;
    rate = new CounterRate(spec.conversion().isRate());
    attaches = Attach.SAMPLE.isIn(spec.settings());
    // Packed slots check that every event fits them.
    seesEveryEvent = attaches || spec.valueBits() < Long.SIZE;
    boolean numeric = spec.subject(shape).isNumeric();
    statistics =
        numeric || !spec.questions().distinct().isEmpty()
            ? new Accumulators(
                spec.seriesPlan(shape),
                numeric ? StatisticCatalog.ALL : List.of(DistinctStatistic.INSTANCE))
            : null;
  }

  /** The only series of a stream. Settings that do not fit such events are a UsageException. */
  public static Series open(SampleSpec spec, EventShape shape, BitSource bits) {
    return new Series(0, spec, shape, bits, Window.open(spec, shape, bits));
  }

  /** Its place among those of its stream, which it keeps when it serves another key. */
  public int number() {
    return number;
  }

  /** How it samples. */
  public SampleSpec spec() {
    return spec;
  }

  /** What its events carry. */
  public EventShape shape() {
    return shape;
  }

  /** Offers an event as {@link Window#offer} does, and counts it if it is taken. */
  public boolean offer(Event event) {
    long before = bits.bitsDrawn();
    boolean taken = window.offer(event);
    drawn += bits.bitsDrawn() - before;
    if (attaches && taken) {
      longestRecord = Math.max(longestRecord, AttachedRecords.lengthOf(event));
    }
    widenedRange = taken && statistics != null && statistics.add(event, window.seen() - 1);
    return taken;
  }

  /**
   * How many of these values, from the first on, neither the sampler nor the extremes would keep.
   */
  public int countable(double[] values, int from, int most) {
    return statistics == null || seesEveryEvent
        ? 0
        : statistics.countable(values, from, (int) Math.min(most, window.skippable()));
  }

  /** Counts values that are {@link #countable}. */
  public void countAll(double[] values, int from, int count) {
    window.skip(count, values[from], values[from]);
    Objects.requireNonNull(statistics).addAll(values, from, from + count);
  }

  /** Whether the last event was a new minimum or maximum. */
  public boolean widenedRange() {
    return widenedRange;
  }

  public CounterRate rate() {
    return rate;
  }

  public void countSkipped() {
    skipped++;
  }

  public void countLate() {
    late++;
  }

  public long seen() {
    return window.seen();
  }

  public boolean isEmpty() {
    return window.seen() == 0 && skipped == 0;
  }

  /** Returns what the window holds, anonymized if that was asked for, and begins the next. */
  public Summary close(Timeline timeline, Label label) {
    long before = bits.bitsDrawn();
    Summary sample = window.close(timeline, label);
    Tally tally =
        sample
            .tally()
            .with(Counter.RANDOM_BITS, drawn + bits.bitsDrawn() - before)
            .plusLosses(skipped, 0)
            .with(Counter.CENSUS_BITS, censusBits())
            .with(Counter.STATS_BITS, statsBits());
    tally = attaches ? tally.with(Counter.LONGEST_RECORD, longestRecord) : tally;
    longestRecord = 0;
    Summary summary = sample.withTally(late > 0 ? tally.with(Counter.LATE, late) : tally);
    if (statistics != null) {
      summary = tally.seen() > 0 ? summary.withStats(statistics.close(timeline)) : summary;
      statistics.reset();
    }
    drawn = 0;
    skipped = 0;
    late = 0;
    AddressKey secret = spec.questions().addressKey();
    return secret == null ? summary : Anonymized.of(summary, secret);
  }

  /** Bits that the sampler and its slots hold. */
  public long samplerBits() {
    return window.stateBits();
  }

  /** Bits that the census holds. */
  public long censusBits() {
    return statistics == null ? 0 : statistics.bitsOf(CensusStatistic.INSTANCE);
  }

  /** Bits that all else holds: the sums, the extremes and the counts. */
  public long statsBits() {
    long own =
        COUNTS * Long.SIZE
            + (attaches ? Integer.SIZE : 0)
            + Integer.SIZE
            + Byte.SIZE
            + rate.stateBits();
    return own + (statistics == null ? 0 : statistics.stateBits() - censusBits());
  }

  @Override
  public long stateBits() {
    return samplerBits() + censusBits() + statsBits();
  }

  @Override
  public int savedBytes() {
    int own = (attaches ? Integer.BYTES : 0) + COUNTS * Long.BYTES + rate.savedBytes();
    return Math.addExact(
        own + (statistics == null ? 0 : statistics.savedBytes()), window.savedBytes());
  }

  @Override
  public void save(ByteBuffer out) {
    rate.save(out.putLong(drawn).putLong(skipped).putLong(late));
    if (attaches) {
      out.putInt(longestRecord);
    }
    window.save(out);
    if (statistics != null) {
      statistics.save(out);
    }
  }

  @Override
  public void restore(ByteBuffer in) {
    drawn = in.getLong();
    skipped = in.getLong();
    late = in.getLong();
    rate.restore(in);
    longestRecord = attaches ? in.getInt() : 0;
    window.restore(in);
    if (statistics != null) {
      statistics.restore(in);
    }
  }
}
