package dev.thimble.agent.run;

import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.RecordWriter;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.source.LiveSource;
import dev.thimble.agent.support.InputException;
import java.io.OutputStream;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.LongStream;

/** A device whose readings, and failures, a test hands it. */
final class FedSource implements LiveSource {
  private static final EventShape SHAPE = new EventShape(EventKind.READINGS, false, "level");

  private final BlockingQueue<Double> readings = new LinkedBlockingQueue<>();

  void feed(long first, long last) {
    LongStream.rangeClosed(first, last).forEach(value -> readings.add((double) value));
  }

  void fail() {
    readings.add(Double.NaN);
  }

  @Override
  public EventShape shape() {
    return SHAPE;
  }

  @Override
  public String check(Consumer<EventShape> admit) {
    return "fed by a test";
  }

  @Override
  public EventReader open() {
    return new Reader();
  }

  private final class Reader implements EventReader {
    private volatile boolean closed;
    private Double value;

    @Override
    public boolean next() {
      try {
        do {
          value = readings.poll(5, TimeUnit.MILLISECONDS);
        } while (value == null && !closed);
      } catch (InterruptedException e) {
        throw new AssertionError(e);
      }
      if (value != null && value.isNaN()) {
        throw new InputException("it was unplugged");
      }
      return value != null;
    }

    @Override
    public double value() {
      return value;
    }

    @Override
    public long time() {
      return NO_TIME;
    }

    @Override
    public String place() {
      return "a fed reading";
    }

    @Override
    public EventShape shape() {
      return SHAPE;
    }

    @Override
    public Timeline timeline() {
      return Timeline.UTC;
    }

    @Override
    public long skipped() {
      return 0;
    }

    @Override
    public String firstSkipped() {
      return null;
    }

    @Override
    public RecordWriter newWriter(OutputStream out) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void close() {
      closed = true;
    }
  }
}
