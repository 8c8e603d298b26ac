package dev.thimble.agent.store.legacy;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.statistic.Accumulator;
import dev.thimble.agent.statistic.SeriesPlan;
import dev.thimble.agent.statistic.Statistic;
import dev.thimble.agent.statistic.census.CensusStatistic;
import dev.thimble.agent.statistic.extremes.ExtremesStatistic;
import dev.thimble.agent.statistic.fractions.FractionsStatistic;
import dev.thimble.agent.statistic.sums.SumsStatistic;
import dev.thimble.agent.window.series.Window;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.core.bits.Resumable;
import dev.thimble.core.estimate.Moments;
import dev.thimble.core.random.SeededBits;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;

/**
 * Rewrites the saved state of an open window from version 1 or 2 into today's layout, so that the
 * pipeline knows one layout only. The samplers' own bytes have never changed.
 */
public final class OldWindows {
  // The bits drawn, the records skipped and late, and a counter's last reading.
  private static final int SERIES_COUNTS = 6 * Long.BYTES;

  private final ByteBuffer in;
  private final int version;
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();

  private OldWindows(byte[] state, int version) {
    in = ByteBuffer.wrap(state);
    this.version = version;
  }

  /** What {@code Cutter.save} would write today. */
  public static byte[] upgradeWindow(byte[] state, int version, SampleSpec spec, EventShape shape) {
    OldWindows old = new OldWindows(state, version);
    if (version == 1) {
      // It had one series, and no table: the records, one place with no key, and series number 0.
      Window window = Window.open(spec, shape, new SeededBits(0));
      window.restore(old.in.duplicate());
      old.put(ByteBuffer.allocate(19).putLong(window.seen()).putInt(1));
      old.upgradeSeries(spec, shape);
    } else {
      old.upgradeTable(spec, shape);
    }
    return old.out.toByteArray();
  }

  /** What {@code Series.save} would write today. */
  public static byte[] upgradeSeries(byte[] state, int version, SampleSpec spec, EventShape shape) {
    OldWindows old = new OldWindows(state, version);
    old.upgradeSeries(spec, shape);
    return old.out.toByteArray();
  }

  private void upgradeTable(SampleSpec spec, EventShape shape) {
    out.writeBytes(take(Long.BYTES));
    for (int places = copy(Integer.BYTES).getInt(); places > 0; places--) {
      // The key, and a byte for how recently it was heard.
      out.writeBytes(take(copy(Short.BYTES).getChar() + 1));
      for (int column = 0; column < shape.columns().size(); column++) {
        if (copy(Integer.BYTES).getInt() >= 0) {
          upgradeSeries(spec.ofColumn(column), shape.ofColumn(column));
        }
      }
    }
  }

  private void upgradeSeries(SampleSpec spec, EventShape shape) {
    if (version == 1) {
      long drawn = in.duplicate().getLong();
      put(
          ByteBuffer.allocate(SERIES_COUNTS)
              .putLong(drawn)
              .putLong(0)
              .putLong(0)
              .putLong(Event.NO_TIME));
    } else {
      out.writeBytes(take(SERIES_COUNTS));
    }
    out.writeBytes(takeStateOf(Window.open(spec, shape, new SeededBits(0))));
    if (!spec.subject(shape).isNumeric()) {
      return;
    }
    if (version == 1) {
      put(
          ByteBuffer.allocate(2 * Double.BYTES)
              .putDouble(Double.POSITIVE_INFINITY)
              .putDouble(Double.NEGATIVE_INFINITY));
    } else {
      upgradeStatistics(spec.seriesPlan(shape));
    }
    out.write(0);
  }

  // Version 2 wrote the last value, the range, the matches, the moments, the census and the
  // extremes.
  private void upgradeStatistics(SeriesPlan series) {
    byte[] last = take(Double.BYTES);
    out.writeBytes(take(2 * Double.BYTES));
    copySection(FractionsStatistic.INSTANCE, series);
    byte[] moments = takeStateOf(new Moments());
    putSection(
        SumsStatistic.INSTANCE,
        ByteBuffer.allocate(last.length + moments.length).put(last).put(moments).array());
    copySection(CensusStatistic.INSTANCE, series);
    copySection(ExtremesStatistic.INSTANCE, series);
  }

  private void copySection(Statistic statistic, SeriesPlan series) {
    Accumulator part = statistic.open(series);
    if (part != null) {
      putSection(statistic, takeStateOf(part));
    }
  }

  private void putSection(Statistic statistic, byte[] state) {
    out.write(statistic.section());
    put(ByteBuffer.allocate(Integer.BYTES + state.length).putInt(state.length).put(state));
  }

  // Only a structure itself can tell where its state ends.
  private byte[] takeStateOf(Resumable structure) {
    ByteBuffer ahead = in.duplicate();
    structure.restore(ahead);
    return take(ahead.position() - in.position());
  }

  private ByteBuffer copy(int count) {
    ByteBuffer bytes = ByteBuffer.wrap(take(count));
    put(bytes);
    return bytes;
  }

  private byte[] take(int count) {
    byte[] bytes = new byte[count];
    in.get(bytes);
    return bytes;
  }

  private void put(ByteBuffer whole) {
    out.write(whole.array(), whole.arrayOffset(), whole.capacity());
  }
}
