package dev.thimble.agent.window;

import dev.thimble.agent.entropy.EntropyException;
import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.Key;
import dev.thimble.agent.event.Presence;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.event.ValueRun;
import dev.thimble.agent.format.signal.BlockReader;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.Tally;
import dev.thimble.agent.support.Formatting;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.window.clock.WindowClock;
import dev.thimble.agent.window.series.Series;
import dev.thimble.agent.window.series.SeriesListener;
import dev.thimble.agent.window.spec.Conversion;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.agent.window.spec.SpecDoubts;
import dev.thimble.core.random.BitSource;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Hands each record's events to the series of their column and key. All series draw from one
 * source, each bit going to one of them, so their samples are independent. Not thread-safe.
 */
final class Router {
  private final EventShape shape;
  private final SampleSpec[] specs;
  private final BitSource bits;
  private final SeriesListener listener;

  private final boolean converts;
  private final boolean keyed;

  private final KeyTable table;
  private final @Nullable Alarms alarms;
  private final Key key = new Key();
  private final ConvertedEvent converted = new ConvertedEvent();
  private final Set<Warning> told = EnumSet.noneOf(Warning.class);
  private int seriesMade;

  // The places of the keys that a run has numbered, in this window.
  private final KeyTable.@Nullable Entry[] byNumber;
  private @Nullable ValueRun numberedRun;
  private long numbering;

  Router(SampleSpec spec, EventShape shape, BitSource bits, SeriesListener listener) {
    this.shape = shape;
    this.bits = bits;
    this.listener = listener;
    specs = new SampleSpec[shape.columns().size()];
    for (int column = 0; column < specs.length; column++) {
      specs[column] = spec.ofColumn(column, shape);
      specs[column].subject(shape);
    }
    converts = Arrays.stream(specs).anyMatch(own -> !own.conversion().isIdentity());
    for (String doubt : SpecDoubts.of(spec, shape)) {
      listener.warn(doubt);
    }
    keyed = spec.maxKeys() > 0;
    alarms = Alarms.of(spec, shape);
    table = new KeyTable(specs.length, spec.maxKeys());
    byNumber = new KeyTable.Entry[keyed ? ValueRun.KEY_NUMBERS : 0];
  }

  /** Takes at the start all the memory that a stream without keys will need. */
  void begin() {
    for (int column = 0; !keyed && column < specs.length; column++) {
      seriesOf(table.others(), column);
    }
  }

  /** Offers the reader's record, and says whether it gave an event. */
  boolean offer(EventReader reader, WindowClock clock, boolean late) {
    KeyTable.Entry entry = keyed ? find(reader) : table.others();
    boolean gave =
        specs.length == 1
            ? offer(reader, entry, 0, clock, late)
            : offerColumns(reader, entry, clock, late);
    if (alarms != null) {
      alarms.test(reader, entry, clock);
    }
    return gave;
  }

  /** Whether the last record raised an alarm, so that the window must end now. */
  boolean isAlarmed() {
    return alarms != null && alarms.isRaised();
  }

  private boolean offerColumns(
      EventReader reader, KeyTable.Entry entry, WindowClock clock, boolean late) {
    boolean gave = false;
    for (int column = 0; column < specs.length; column++) {
      Presence presence = reader.select(column);
      if (presence == Presence.PRESENT) {
        gave |= offer(reader, entry, column, clock, late);
      } else if (presence == Presence.MISSING) {
        skip(seriesOf(entry, column));
        if (isFirst(Warning.EMPTY_CELL)) {
          listener.warn(
              reader.place()
                  + ": no reading in column "
                  + shape.columns().get(column)
                  + "; such cells count as skipped");
        }
      }
    }
    return gave;
  }

  /**
   * Counts up to {@code most} records of a run, as far as only their values matter; says how many.
   */
  int count(ValueRun run, int most) {
    return converts || alarms != null
        ? 0
        : keyed ? countKeyed(run, most) : count(run, table.others(), run.start(), most);
  }

  private int countKeyed(ValueRun run, int most) {
    if (most > 0 && (!run.equals(numberedRun) || run.numbering() != numbering)) {
      numberedRun = run;
      numbering = run.numbering();
      Arrays.fill(byNumber, null);
    }
    int at = run.start();
    for (int end = at + most, number; at < end && (number = run.keyNumber(at)) >= 0; at++) {
      KeyTable.Entry entry = byNumber[number];
      if (entry == null) {
        run.key(at, key.clear());
        entry = table.find(key);
        if (entry == table.others() && !told.contains(Warning.TOO_MANY_KEYS)) {
          break;
        }
        byNumber[number] = entry;
      }
      if (count(run, entry, at, 1) == 0) {
        break;
      }
    }
    return at - run.start();
  }

  private int count(ValueRun run, KeyTable.Entry entry, int from, int most) {
    int count = most;
    for (int column = 0; column < specs.length && count > 0; column++) {
      Series series = entry.series[column];
      count = series == null ? 0 : series.countable(run.values(column), from, count);
    }
    for (int column = 0; column < specs.length && count > 0; column++) {
      seriesOf(entry, column).countAll(run.values(column), from, count);
    }
    return count;
  }

  private KeyTable.Entry find(EventReader reader) {
    reader.key(key.clear());
    KeyTable.Entry entry = table.find(key);
    if (entry == table.others() && isFirst(Warning.TOO_MANY_KEYS)) {
      listener.warn(
          reader.place()
              + ": more than "
              + Formatting.counted(specs[0].maxKeys(), "key")
              + "; further ones share one result, whose key is null. Raise --max-keys, or max_keys"
              + (shape.kind().hasFlow()
                  ? ". The top talker may be among them; --top finds it among any number"
                  : ""));
    }
    return entry;
  }

  private boolean offer(
      EventReader reader, KeyTable.Entry entry, int column, WindowClock clock, boolean late) {
    Series series = seriesOf(entry, column);
    Event event =
        converts && !series.spec().conversion().isIdentity()
            ? convert(reader, entry, series, clock)
            : reader;
    if (event == null || !take(series, event)) {
      skip(series);
      return false;
    }
    if (late) {
      series.countLate();
    }
    if (series.widenedRange() && event.mayBeCutOff() && isFirst(Warning.CUT_OFF)) {
      listener.warn(
          event.place()
              + ": the last value has no line end and may be cut off, yet "
              + Formatting.number(event.value())
              + " is a new minimum or maximum");
    }
    if (alarms != null) {
      alarms.took(column, event.value());
    }
    listener.took(series, event);
    return true;
  }

  private @Nullable Event convert(
      EventReader reader, KeyTable.Entry entry, Series series, WindowClock clock) {
    Conversion conversion = series.spec().conversion();
    double reading = reader.value();
    if (conversion.isRate()) {
      // The counters of several keys make no rate together.
      boolean pooled = keyed && entry == table.others();
      long time = shape.timed() ? WindowClock.timeOf(reader) : clock.arrival();
      reading = pooled ? Double.NaN : series.rate().next(reader, time);
    }
    double value =
        reader.original() instanceof BlockReader block
            ? conversion.apply(block)
            : conversion.apply(reading);
    return Double.isFinite(value) ? converted.of(reader, value) : null;
  }

  private boolean take(Series series, Event event) {
    try {
      if (series.offer(event)) {
        return true;
      }
      if (shape.kind().hasFlow() && isFirst(Warning.NO_ADDRESS)) {
        listener.warn(event.place() + ": it has no IP address; such packets count as skipped");
      }
    } catch (EntropyException e) {
      throw e;
    } catch (InputException e) {
      listener.refused(e);
    }
    return false;
  }

  private void skip(Series series) {
    series.countSkipped();
    listener.skipped();
  }

  /** Whether this is the first time that the warning is due. */
  boolean isFirst(Warning warning) {
    return told.add(warning);
  }

  private Series seriesOf(KeyTable.Entry entry, int column) {
    Series series = entry.series[column];
    if (series == null) {
      series = make(entry, column, seriesMade);
      listener.began(series, false);
    }
    return series;
  }

  private Series make(KeyTable.Entry entry, int column, int number) {
    EventShape own = shape.ofColumn(column);
    Series series =
        new Series(number, specs[column], own, bits, listener.open(specs[column], own, bits));
    entry.series[column] = series;
    seriesMade++;
    return series;
  }

  /** The series that exist. */
  List<Series> series() {
    List<Series> all = new ArrayList<>();
    for (KeyTable.Entry entry : table.all()) {
      for (Series series : entry.series) {
        if (series != null) {
          all.add(series);
        }
      }
    }
    return all;
  }

  /**
   * Ends the window, and returns a result for each series that was heard, and at least one for each
   * column. The first of a column takes on the {@code losses} that belong to no key. The label is
   * asked for last, after any bits that the answers themselves draw.
   */
  List<Summary> close(Timeline timeline, Supplier<Label> labels, Tally losses) {
    numberedRun = null;
    WindowResults results = new WindowResults(keyed || specs.length > 1);
    boolean[] answered = new boolean[specs.length];
    for (KeyTable.Entry entry : table.endWindow()) {
      for (int column = 0; column < specs.length; column++) {
        Series series = entry.series[column];
        if ((series == null || series.isEmpty()) && (answered[column] || entry != table.others())) {
          continue;
        }
        series = seriesOf(entry, column);
        // A result that only says that nothing came belongs to no key, not even to the shared one.
        String keyText = keyed && !series.isEmpty() ? entry.text() : null;
        Summary result = series.close(timeline, name(keyText, column));
        Tally tally = result.tally();
        for (Map.Entry<Tally.Counter, Long> loss : losses.counts().entrySet()) {
          tally = tally.plus(loss.getKey(), answered[column] ? 0 : loss.getValue());
        }
        answered[column] = true;

        // A series that serves another key gets another number, so a range of ids is of one key.
        long number = series.number() + entry.evictions * specs.length * (specs[0].maxKeys() + 1L);
        results.add(
            series, number, (alarms == null ? result : alarms.mark(result)).withTally(tally));
      }
    }
    if (alarms != null) {
      alarms.reset();
    }
    if (keyed && specs[0].questions().anonymize() != null) {
      results.sortByKey();
    }
    return results.finish(labels.get(), listener);
  }

  private Label name(@Nullable String keyText, int column) {
    return Label.of("", 0)
        .with(Label.Tag.COLUMN, specs.length > 1 ? shape.columns().get(column) : null)
        .with(Label.Tag.KEY, keyText);
  }

  int savedBytes() {
    int bytes = Integer.BYTES;
    for (KeyTable.Entry entry : table.all()) {
      bytes += Short.BYTES + entry.length + 1 + specs.length * Integer.BYTES;
    }
    for (Series series : series()) {
      bytes = Math.addExact(bytes, series.savedBytes());
    }
    return bytes;
  }

  @SuppressWarnings("EnumOrdinal")
  void save(ByteBuffer out) {
    List<KeyTable.Entry> entries = table.all();
    out.putInt(entries.size());
    for (KeyTable.Entry entry : entries) {
      out.putShort((short) entry.length).put(entry.key, 0, entry.length);
      out.put((byte) entry.activity.ordinal());
      for (Series series : entry.series) {
        out.putInt(series == null ? -1 : series.number());
        if (series != null) {
          series.save(out);
        }
      }
    }
  }

  /** In place of {@link #begin}. */
  void restore(ByteBuffer in) {
    for (int left = in.getInt(); left > 0; left--) {
      byte[] text = new byte[Short.toUnsignedInt(in.getShort())];
      in.get(text);
      KeyTable.Entry entry =
          text.length == 0 ? table.others() : table.find(key.clear().append(text, 0, text.length));
      KeyTable.Activity[] activities = KeyTable.Activity.values();
      entry.activity = activities[Math.floorMod(in.get(), activities.length)];
      for (int column = 0; column < specs.length; column++) {
        int number = in.getInt();
        if (number >= 0) {
          make(entry, column, number).restore(in);
        }
      }
    }
    for (Series series : series()) {
      listener.began(series, true);
    }
  }
}
