package dev.thimble.agent.format.text;

import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.Key;
import dev.thimble.agent.event.Presence;
import dev.thimble.agent.event.RecordWriter;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.event.ValueRun;
import dev.thimble.agent.format.io.LayoutException;
import dev.thimble.agent.format.io.Notices;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.io.RowException;
import dev.thimble.agent.format.io.TextEncoding;
import dev.thimble.agent.format.io.TraceReader;
import dev.thimble.agent.format.number.DateOrders;
import dev.thimble.agent.format.number.Decimal;
import dev.thimble.agent.format.text.bulk.DelimitedRuns;
import dev.thimble.agent.format.text.bulk.NamedRuns;
import dev.thimble.agent.format.text.bulk.PlainRows;
import dev.thimble.agent.format.text.column.Names;
import dev.thimble.agent.format.text.column.Table;
import dev.thimble.agent.format.text.layout.Layout;
import dev.thimble.agent.format.text.layout.Readings;
import dev.thimble.agent.format.text.layout.Readings.Outcome;
import dev.thimble.agent.format.text.scan.Lines;
import dev.thimble.agent.format.text.syntax.DelimitedRow;
import dev.thimble.agent.format.text.syntax.Line;
import dev.thimble.agent.format.text.syntax.NamedRow;
import dev.thimble.agent.format.text.syntax.Row;
import dev.thimble.agent.format.text.time.RowTimes;
import dev.thimble.agent.support.InputException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the rows of a text trace whose layout is known. */
final class TextReader extends TraceReader {

  private static final int MAX_LOOK_AHEAD = 2 << 20;
  private static final int MAX_PLAIN_COLUMNS = 64;

  // Not a flaw, so it is never shown.
  private static final String OTHER_QUANTITY = "";

  private final Lines lines;
  private final Row row;
  private final TextEncoding encoding;
  private final List<Line> preamble;
  private final long[] preambleHashes;
  final Layout layout;
  private final Notices notices;
  private final Readings[] values;
  private final int key;
  private final Readings weight;
  private final Readings change;
  private final RowTimes times;
  private final EventShape shape;
  private final boolean needsTimes;
  private final boolean hasExtras;
  private final byte[] valueHeading;
  private final String noReading;
  private @Nullable PlainRows plain;
  // Of a row that the fast path did not take.
  private final Presence[] presences;

  // Whether the fast path took the current row.
  private boolean isPlain;
  private int selected;
  private double reading;
  private long stamp;

  final Misfits misfits;
  private boolean contradicted;
  private boolean skipsFaultyRows;
  // To show if the input ends with nothing seen or skipped; null once something is seen.
  private @Nullable Line example;

  /** Skips the preamble. The caller has already read {@code linesRead} lines of it. */
  static TextReader below(
      Lines lines, Layout layout, TextEncoding encoding, ReadOptions options, int linesRead) {
    Table table = layout.table();
    for (int i = linesRead; i < table.preamble().size() + table.strays().size(); i++) {
      lines.next();
    }
    lines.splitAt(table.delimiter());
    TextReader reader = new TextReader(lines, layout, encoding, options);
    for (Line stray : table.strays()) {
      reader.skipEarlier(
          stray.shown(lines.in.name(), "the row is unlike those below it", encoding));
    }
    return reader;
  }

  private TextReader(Lines lines, Layout layout, TextEncoding encoding, ReadOptions options) {
    super(lines.in);
    this.lines = lines;
    this.encoding = encoding;
    Table table = layout.table();
    row = table.row();
    preamble = table.preamble();
    preambleHashes = preamble.stream().mapToLong(line -> line.in(row).hash()).sorted().toArray();
    this.layout = layout;
    notices = new Notices(options.quiet());
    values = new Readings[layout.values().size()];
    Arrays.setAll(values, i -> new Readings(layout, layout.values().get(i), options, row));
    presences = new Presence[values.length];
    misfits = new Misfits(row, values);
    key = layout.key();
    if (row instanceof DelimitedRow fields && mayBePlain()) {
      plain =
          new PlainRows(
              lines, row, encoding, () -> new DelimitedRuns(layout, options, fields.copy()));
    }
    weight = new Readings(layout, layout.weight(), options, row);
    change = new Readings(layout, layout.change(), options, row);
    times = new RowTimes(layout.times(), table, options, in.name());
    // An input with no rows has no columns to find.
    List<String> names =
        options.columns().size() > values.length ? options.columns() : layout.valueNames();
    shape = new EventShape(EventKind.READINGS, times.exist(), names, null);
    needsTimes = options.needsTimes() && times.exist();
    hasExtras = needsTimes || weight.column >= 0 || change.column >= 0;
    valueHeading = table.columns().get(layout.value()).name().getBytes(StandardCharsets.UTF_8);
    noReading =
        values.length > 1
            ? "no reading in any of the columns"
            : "no reading in column "
                + TextEncoding.shown(Names.label(table.columns(), layout.value()));
  }

  /** Reads ahead, within a bound, for a date that settles the order. */
  void settleDates() {
    lines.mark();
    while (times.watching() && in.sinceMark() < MAX_LOOK_AHEAD && lines.next()) {
      row.point(lines);
      times.observe();
    }
    lines.rewind();
  }

  /** Spends memory, and so many threads, on speed. A live stream would rather stay small. */
  void parseInParallel(ReadOptions options, int threads) {
    if (row instanceof NamedRow named) {
      named.rememberShapes();
      if (mayBePlain()
          && named.isSettled(key)
          && layout.values().stream().allMatch(named::isSettled)) {
        plain =
            new PlainRows(lines, row, encoding, () -> new NamedRuns(layout, options, named.copy()));
      }
    }
    if (plain != null) {
      plain.allowThreads(threads);
    }
  }

  private boolean mayBePlain() {
    return values.length <= MAX_PLAIN_COLUMNS
        && lines.isOneALine()
        && Arrays.stream(values).allMatch(Readings::isOfEveryRow);
  }

  void explainSilenceBy(@Nullable Line line) {
    example = line;
  }

  /** Whether {@link #next} stopped before a misfit, and not at the end. */
  boolean isContradicted() {
    return contradicted;
  }

  /** Counts a row that would be an error as skipped. One bad row must not end a live stream. */
  void skipFaultyRows() {
    skipsFaultyRows = true;
  }

  @Override
  public boolean next() {
    while (true) {
      try {
        return nextEvent();
      } catch (RowException e) {
        if (!skipsFaultyRows) {
          throw e;
        }
        skipEarlier(String.valueOf(e.getMessage()));
      }
    }
  }

  private boolean nextEvent() {
    while (true) {
      isPlain = plain != null && plain.next();
      if (!isPlain && !nextLine()) {
        return false;
      }
      if ((isPlain && !hasExtras && !(times.watching() && mayShowDateOrder())) || readRow()) {
        select(0);
        if (example != null) {
          example = null;
        }
        return true;
      }
    }
  }

  @Override
  public @Nullable ValueRun ahead() {
    return hasExtras || times.watching() ? null : plain;
  }

  private boolean nextLine() {
    contradicted = false;
    if (!lines.next()) {
      if (example != null && skipped() == 0) {
        String cause =
            layout.table().hasRows()
                ? noReading + " in any line, such as"
                : "no rows follow the header and comments";
        notices.warn(example.shown(in.name(), cause, encoding));
      }
      example = null;
      return false;
    }
    contradicted = misfits.stopsAt(lines, preambleHashes);
    if (contradicted) {
      lines.unread();
    }
    return !contradicted;
  }

  @Override
  public Presence select(int column) {
    selected = column;
    if (isPlain && plain != null) {
      reading = plain.value(column);
      return Presence.PRESENT;
    }
    reading = values[column].number.value();
    return presences[column];
  }

  @Override
  public void key(Key into) {
    if (key < 0) {
      return;
    }
    if (isPlain && plain != null) {
      plain.key(plain.start() - 1, into);
    } else {
      row.find(key);
      row.appendTo(into, encoding);
    }
  }

  private boolean mayShowDateOrder() {
    return plain == null || !times.comeFirst() || !plain.repeatsDate();
  }

  private void pointRow() {
    if (plain != null) {
      plain.locate();
    }
    row.point(lines);
  }

  private boolean readRow() {
    pointRow();
    if (!isPlain && row.isComment()) {
      return false;
    }
    String flaw = isPlain ? null : row.flaw(lines);
    if (flaw == null && times.watching()) {
      times.observe();
    }
    flaw = flaw == null && !isPlain ? readValues() : flaw;
    flaw = flaw == null ? readExtras() : flaw;
    if (flaw != null) {
      pass(flaw);
    }
    return flaw == null;
  }

  private @Nullable String readValues() {
    String flaw = OTHER_QUANTITY;
    for (int i = 0; i < values.length; i++) {
      Outcome outcome = read(values[i], false);
      presences[i] = outcome == Outcome.ABSENT ? Presence.ABSENT : Presence.MISSING;
      if (outcome == Outcome.NUMBER && isCut(values[i])) {
        flaw = flaw == null ? null : Row.CUT_OFF;
      } else if (outcome == Outcome.NUMBER) {
        presences[i] = Presence.PRESENT;
        flaw = null;
      } else if (outcome != Outcome.ABSENT && OTHER_QUANTITY.equals(flaw)) {
        flaw = noReading;
      }
    }
    return flaw == null && key >= 0 && !(row.find(key) && row.holdsKey()) ? "no key" : flaw;
  }

  private boolean isCut(Readings value) {
    return lines.ending == Lines.Ending.LINE_END
        ? row.isShort() && value.looksCut(lines.ending)
        : in.cutOff() || value.looksCut(lines.ending);
  }

  private @Nullable String readExtras() {
    if (weight.column >= 0) {
      if (read(weight, true) != Outcome.NUMBER) {
        return "no weight";
      }
      if (weight.number.value() < 0) {
        throw rowFault("the weight " + field() + " is negative");
      }
    }
    if (change.column >= 0 && read(change, false) != Outcome.NUMBER) {
      return "no change";
    }
    if (needsTimes) {
      stamp = times.stamp();
      if (DateOrders.isProvisional(stamp)) {
        throw rowFault(RowTimes.DOUBT + excerpt());
      }
    }
    return needsTimes && stamp == NO_TIME ? "no time that can be read" : null;
  }

  private Outcome read(Readings readings, boolean isWeight) {
    Outcome outcome = readings.read();
    if (outcome == Outcome.IN_DOUBT) {
      throw rowFault(
          "the comma in "
              + field()
              + " may mark decimals or thousands; give --decimal comma or --decimal point");
    }
    if (outcome == Outcome.INFINITE && isWeight) {
      throw rowFault("the weight " + field() + " is not finite");
    }
    return outcome;
  }

  /** Empty rows, comments, and the header of a logger that restarted are not records. */
  private void pass(String flaw) {
    if (flaw.equals(OTHER_QUANTITY)
        || row.isEmpty()
        || Arrays.binarySearch(preambleHashes, row.hash()) >= 0) {
      return;
    }
    if (row instanceof DelimitedRow fields && valueHeading.length > 0 && values[0].isOfEveryRow()) {
      fields.restart();
      for (int i = 0; fields.nextField(); i++) {
        if (i != values[0].column
            && Arrays.equals(row.bytes, row.from, row.to, valueHeading, 0, valueHeading.length)
            && row.holdsNoDigit()) {
          throw new LayoutException(
              place() + ": a new header moves column " + field() + "; split the file here");
        }
      }
    }
    skip(flaw);
  }

  private RowException rowFault(String cause) {
    return new RowException(place() + ": " + cause);
  }

  private String field() {
    return '"' + TextEncoding.shown(encoding.decode(row.bytes, row.from, row.to)) + '"';
  }

  @Override
  protected String excerpt() {
    return ": " + TextEncoding.shown(encoding.decode(row.bytes, row.start, row.end));
  }

  @Override
  public double value() {
    return reading;
  }

  @Override
  public boolean isWhole() {
    return reading == Math.rint(reading) && exactValue().number.isWhole();
  }

  private Readings exactValue() {
    if (isPlain) {
      pointRow();
      values[selected].read();
    }
    return values[selected];
  }

  @Override
  public boolean mayBeCutOff() {
    return !isPlain
        && lines.ending != Lines.Ending.LINE_END
        && values[selected].read() == Outcome.NUMBER
        && row.to == row.end;
  }

  @Override
  public long wholeValue() {
    return whole(exactValue(), "value");
  }

  @Override
  public long time() {
    pointRow();
    return needsTimes ? stamp : times.stamp();
  }

  @Override
  public double weight() {
    return weight.column < 0 ? 1 : weight.number.value();
  }

  @Override
  public long wholeWeight() {
    return weight.column < 0 ? 1 : whole(weight, "weight");
  }

  @Override
  public long change() {
    return change.column < 0 ? 1 : whole(change, "change");
  }

  private long whole(Readings readings, String what) {
    Decimal number = readings.number;
    if (!number.isWhole()) {
      throw notWhole(readings, what);
    }
    return number.scaled(0);
  }

  private InputException notWhole(Readings readings, String what) {
    row.find(readings.column);
    return fault("the " + what + " " + field() + " is not a whole number that fits in 64 bits");
  }

  @Override
  public int recordLength() {
    pointRow();
    return row.end - row.start;
  }

  @Override
  public void copyRecord(byte[] into, int offset) {
    pointRow();
    System.arraycopy(row.bytes, row.start, into, offset, row.end - row.start);
    lines.flatten(into, offset, offset + row.end - row.start);
  }

  @Override
  public String place() {
    pointRow();
    return in.name() + ":" + lines.number;
  }

  @Override
  public EventShape shape() {
    return shape;
  }

  @Override
  public Timeline timeline() {
    return times;
  }

  @Override
  public boolean shareWriterOf(TraceReader first) {
    return first instanceof TextReader other
        && layout.table().isLike(other.layout.table())
        && encoding.codePage().equals(other.encoding.codePage());
  }

  @Override
  public RecordWriter newWriter(OutputStream out) {
    return new TextWriter(out, encoding, preamble, lines::lineEnd);
  }
}
