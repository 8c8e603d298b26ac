package dev.thimble.agent.run.check;

import dev.thimble.agent.config.StreamConfig;
import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.format.io.SignalFlags;
import dev.thimble.agent.format.io.SignalFlags.BlockLength;
import dev.thimble.agent.source.alsa.AlsaSource;
import dev.thimble.agent.source.sensor.PolledSource;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.UsageException;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.agent.window.series.Series;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.agent.window.spec.WindowRule;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.SeededBits;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * What a stream is expected to give, from its configuration alone. Its readings are made up: noisy,
 * with two decimals.
 */
final class TypicalWindow {
  // As a line of text: a time in seconds, and each value with its comma.
  private static final int RAW_TIME = 11;
  private static final int RAW_VALUE = 6;
  private static final int RAW_SIGNAL_VALUE = 2;
  private static final int MOST_EVENTS = 20_000;
  private static final long NOON = 1_800_014_400_123_000_000L;

  private final StreamConfig stream;
  private final double readingsASecond;
  private final @Nullable BlockLength block;

  TypicalWindow(StreamConfig stream) {
    this.stream = stream;
    Settings settings = stream.settings();
    boolean soundCard = stream.sourceName().startsWith("alsa:");
    readingsASecond =
        stream.source() instanceof PolledSource sensor
            ? 1e9 / (double) sensor.periodNanos()
            : settings.get(SignalFlags.SAMPLE_RATE, soundCard ? AlsaSource.USUAL_RATE : Double.NaN);
    block =
        soundCard || settings.has(SignalFlags.SAMPLE_RATE)
            ? settings.get(SignalFlags.BLOCK, BlockLength.USUAL)
            : settings.get(SignalFlags.BLOCK);
  }

  /** A series of the stream that has had no event. */
  static Series emptySeries(StreamConfig stream) {
    EventShape known = stream.likelyShape();
    SampleSpec spec = stream.spec().ofColumn(0);
    try {
      return Series.open(
          spec,
          known == null ? new EventShape(EventKind.READINGS, true, "value") : known.ofColumn(0),
          new SeededBits(0));
    } catch (UsageException e) {
      return Series.open(
          spec, new EventShape(EventKind.PACKETS, true, "length"), new SeededBits(0));
    }
  }

  /** The bytes of one raw reading, of all columns or channels. */
  int rawReading() {
    Settings settings = stream.settings();
    int channels =
        Math.max(
            settings.get(SignalFlags.CHANNELS, 1L).intValue(),
            settings.texts(SignalFlags.CHANNEL).size());
    return block == null
        ? RAW_TIME + RAW_VALUE * stream.spec().columns()
        : RAW_SIGNAL_VALUE * channels;
  }

  /** NaN if the rate is not known. */
  double rawADay() {
    return readingsASecond * Forecast.DAY / 1e9 * rawReading();
  }

  /** NaN if windows count events, whose rate is not known. */
  double windowsADay() {
    WindowRule rule = stream.rule();
    return rule.nanos() > 0
        ? Forecast.DAY / (double) rule.nanos()
        : eventsASecond() * Forecast.DAY / 1e9 / (double) rule.events();
  }

  /** A result of one column and key. Where the rate is not known, its sample is full. */
  Report result(String device) {
    Series series = emptySeries(stream);
    WindowRule rule = stream.rule();
    double expected =
        rule.events() > 0 ? (double) rule.events() : eventsASecond() * (double) rule.nanos() / 1e9;
    long events =
        (long)
            Math.max(
                1,
                Math.min(
                    MOST_EVENTS,
                    Double.isNaN(expected) ? 2.0 * series.spec().options().size() : expected));
    long span = rule.nanos() > 0 ? rule.nanos() : TimeUnit.SECONDS.toNanos(events);
    BitSource noise = new SeededBits(1);
    boolean whole =
        !series.spec().kind().hasSlots()
            || series.spec().valueBits() < Long.SIZE
            || series.shape().kind().hasFlow();
    try {
      for (long i = 0; i < Math.min(events, series.spec().options().maxEvents()); i++) {
        double level = (double) (noise.nextBits(7) + noise.nextBits(7));
        series.offer(
            new MadeUp(
                whole ? level : (2000 + level) / 100,
                NOON + span / events * i / 1_000_000 * 1_000_000));
      }
    } catch (InputException e) {
      // Narrow widths refuse made-up values, and the result then has those that they took.
    }
    Label label =
        Label.of("hwrng", 0)
            .withNames(device, stream.name())
            .withId("f123456789abcdef-1000")
            .with(Label.Tag.COLUMN, stream.spec().columns() > 1 ? series.shape().valueName() : null)
            .with(Label.Tag.UNIT, series.spec().conversion().unit(series.shape().unit()))
            .withSpan(NOON, NOON + span, true);
    return series.spec().report(series.close(Timeline.UTC, label));
  }

  private double eventsASecond() {
    if (block == null) {
      return readingsASecond;
    }
    return block.frames() > 0
        ? readingsASecond / (double) block.frames()
        : 1e9 / (double) block.nanos();
  }

  private record MadeUp(double value, long time) implements Event {
    @Override
    public String place() {
      return "a made-up reading";
    }
  }
}
