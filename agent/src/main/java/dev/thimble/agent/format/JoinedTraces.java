package dev.thimble.agent.format;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.ForwardingReader;
import dev.thimble.agent.event.RecordWriter;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.event.ValueRun;
import dev.thimble.agent.format.io.ByteInput;
import dev.thimble.agent.format.io.NothingReadException;
import dev.thimble.agent.format.io.Notices;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.io.TraceReader;
import dev.thimble.agent.format.number.DateOrders;
import dev.thimble.agent.format.signal.BlockReader;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.Printable;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads several traces in order as one. */
final class JoinedTraces extends ForwardingReader implements Timeline {
  private final Iterator<String> waiting;
  private final Function<String, InputStream> streams;
  private final EventReader first;
  private final String firstName;
  private final EventShape shape;
  // Those of the inputs that gave a date whose order was in doubt.
  private final List<Timeline> doubtful = new ArrayList<>();
  private ReadOptions options;
  private EventReader reader;
  private String name = "";
  private boolean holdsEvent;
  private boolean fits = true;
  private boolean written;
  private boolean zoned;
  private long skippedEarlier;
  private @Nullable String firstSkippedEarlier;
  private @Nullable String linkEarlier;

  JoinedTraces(List<String> inputs, Function<String, InputStream> streams, ReadOptions options) {
    this.streams = streams;
    this.options = options;
    waiting = inputs.iterator();
    reader = openNext();
    try {
      // An empty log, as rotation leaves them, says nothing of the columns.
      holdsEvent = findsEvent();
      while (!holdsEvent && waiting.hasNext()) {
        moveOn();
        holdsEvent = findsEvent();
      }
    } catch (RuntimeException e) {
      reader.close();
      throw e;
    }
    first = reader;
    firstName = name;
    shape = first.shape();
    zoned = first.timeline().zoned();
    this.options = options.preferring(shape.valueName());
  }

  private EventReader openNext() {
    String input = waiting.next();
    name = Traces.nameOf(input);
    return Traces.open(new ByteInput(streams.apply(input), name), options);
  }

  /** One input with no reading is no fault while another may have some. */
  private boolean findsEvent() {
    try {
      return reader.next();
    } catch (NothingReadException e) {
      if (!waiting.hasNext()) {
        throw e;
      }
      new Notices(options.quiet()).warn(String.valueOf(e.getMessage()));
      return false;
    }
  }

  private void moveOn() {
    reader.close();
    EventReader following = openNext();
    if (following instanceof BlockReader blocks && reader instanceof BlockReader earlier) {
      blocks.continueAfter(earlier);
    }
    firstSkippedEarlier = firstSkipped();
    linkEarlier = undecodedLink();
    skippedEarlier += reader.skipped();
    reader = following;
  }

  @Override
  protected EventReader current() {
    return reader;
  }

  @Override
  public boolean next() {
    if (holdsEvent) {
      holdsEvent = false;
      return true;
    }
    boolean fresh = false;
    while (!reader.next()) {
      if (!waiting.hasNext()) {
        return false;
      }
      moveOn();
      fits = !written || sharesWriter();
      fresh = true;
    }
    if (fresh) {
      admit(reader.shape());
    }
    return true;
  }

  @Override
  public @Nullable ValueRun ahead() {
    return holdsEvent ? null : reader.ahead();
  }

  private boolean sharesWriter() {
    if (reader instanceof BlockReader blocks && first instanceof BlockReader earlier) {
      return blocks.sharesFormatWith(earlier);
    }
    return reader instanceof TraceReader trace
        && first instanceof TraceReader earlier
        && trace.shareWriterOf(earlier);
  }

  private void admit(EventShape found) {
    if (found.kind() != shape.kind()) {
      throw mismatch("holds " + found.kind().records() + ", unlike", "sample them apart");
    }
    if (options.column() == null && !found.valueName().equals(shape.valueName())) {
      String column = Printable.of(shape.valueName());
      throw mismatch(
          "lacks the column \"" + column + "\" of", "give --column, by number if need be");
    }
    if (reader instanceof BlockReader blocks
        && first instanceof BlockReader earlier
        && !blocks.channelNames().equals(earlier.channelNames())) {
      throw mismatch("has other channels than", "give --channel");
    }
    if (!fits) {
      throw mismatch(
          "has another format or other columns than", "--out cannot write both to one file");
    }
    if (found.timed() != shape.timed() && options.needsTimes()) {
      throw mismatch(
          found.timed() ? "has times, unlike" : "has no times, unlike", "sample them apart");
    }
    zoned &= !found.timed() || reader.timeline().zoned();
  }

  private InputException mismatch(String what, String advice) {
    return new InputException(name + ": it " + what + " " + firstName + "; " + advice);
  }

  @Override
  public long time() {
    long stamp = shape.timed() ? reader.time() : NO_TIME;
    if (DateOrders.isProvisional(stamp) && !doubtful.contains(reader.timeline())) {
      doubtful.add(reader.timeline());
    }
    return stamp;
  }

  /** A stamp does not tell its input, so all that may have given it must agree. */
  @Override
  public long settle(long stamp) {
    long time = stamp;
    for (int i = 0; i < doubtful.size() && DateOrders.isProvisional(stamp); i++) {
      long settled = doubtful.get(i).settle(stamp);
      time = i == 0 || settled == time ? settled : NO_TIME;
    }
    return time;
  }

  @Override
  public boolean zoned() {
    return zoned;
  }

  @Override
  public EventShape shape() {
    return shape;
  }

  @Override
  public Timeline timeline() {
    return this;
  }

  @Override
  public long skipped() {
    return skippedEarlier + reader.skipped();
  }

  @Override
  public @Nullable String firstSkipped() {
    return firstSkippedEarlier == null ? reader.firstSkipped() : firstSkippedEarlier;
  }

  @Override
  public @Nullable String undecodedLink() {
    return linkEarlier == null ? reader.undecodedLink() : linkEarlier;
  }

  @Override
  public RecordWriter newWriter(OutputStream out) {
    written = true;
    return first.newWriter(out);
  }

  @Override
  public void close() {
    reader.close();
  }
}
