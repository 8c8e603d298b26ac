package dev.thimble.agent.format.text;

import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.Key;
import dev.thimble.agent.event.Presence;
import dev.thimble.agent.event.RecordWriter;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.event.ValueRun;
import dev.thimble.agent.format.io.KeyParts;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.io.RowException;
import dev.thimble.agent.format.io.TextEncoding;
import dev.thimble.agent.format.io.TraceReader;
import dev.thimble.agent.format.number.DateOrders;
import dev.thimble.agent.format.number.Decimal;
import dev.thimble.agent.format.text.bulk.DelimitedRuns;
import dev.thimble.agent.format.text.bulk.NamedRuns;
import dev.thimble.agent.format.text.bulk.PlainRows;
import dev.thimble.agent.format.text.column.Table;
import dev.thimble.agent.format.text.infer.Proposals;
import dev.thimble.agent.format.text.layout.Layout;
import dev.thimble.agent.format.text.layout.Readings;
import dev.thimble.agent.format.text.layout.Readings.Outcome;
import dev.thimble.agent.format.text.scan.Lines;
import dev.thimble.agent.format.text.syntax.DelimitedRow;
import dev.thimble.agent.format.text.syntax.Line;
import dev.thimble.agent.format.text.syntax.NamedRow;
import dev.thimble.agent.format.text.syntax.Row;
import dev.thimble.agent.format.text.time.RowTimes;
import dev.thimble.agent.format.text.time.TimeColumns;
import dev.thimble.agent.support.InputException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads the rows of a text trace whose layout is known. */
final class TextReader extends TraceReader {

  private static final int MAX_LOOK_AHEAD = 2 << 20;
  private static final int MAX_PLAIN_COLUMNS = 64;

  // Not a flaw, so it is not counted as skipped.
  private static final String OTHER_QUANTITY = "about another quantity";

  final Lines lines;
  private final Row row;
  private final TextEncoding encoding;
  private final Preamble preamble;

  final Layout layout;
  final Proposals proposals;
  final Watch watch;
  private final Readings[] values;
  private final int[] keys;
  private final KeyParts parts = new KeyParts();
  private final Readings weight;
  private final Readings change;
  final RowTimes times;
  private final EventShape shape;
  private final boolean needsTimes;
  private final boolean hasExtras;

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
  // Told of each line that gives no event, and why.
  private @Nullable Consumer<String> onPassed;

  /** Skips the preamble. The caller has already read {@code linesRead} lines of it. */
  static TextReader below(Lines lines, Layout layout, Proposals proposals, int linesRead) {
    Table table = layout.table();
    for (int i = linesRead; i < table.preamble().size() + table.strays().size(); i++) {
      lines.next();
    }
    lines.splitAt(table.delimiter());
    TextReader reader = new TextReader(lines, layout, proposals);
    for (Line stray : table.strays()) {
      reader.skipEarlier(
          stray.shown(lines.in.name(), "the row is unlike those below it", proposals.encoding()));
    }
    return reader;
  }

  private TextReader(Lines lines, Layout layout, Proposals proposals) {
    super(lines.in);
    this.proposals = proposals;
    ReadOptions options = proposals.options();
    this.lines = lines;
    encoding = proposals.encoding();
    Table table = layout.table();
    row = table.row();
    preamble = new Preamble(layout);
    this.layout = layout;
    watch = new Watch(layout, proposals);
    values = new Readings[layout.values().size()];
    Arrays.setAll(values, i -> new Readings(layout, layout.values().get(i), options, row));
    presences = new Presence[values.length];
    misfits = new Misfits(row, values);
    keys = layout.keys().stream().mapToInt(Integer::intValue).toArray();
    if (row instanceof DelimitedRow fields && mayBePlain()) {
      plain =
          new PlainRows(
              lines, row, encoding, () -> new DelimitedRuns(layout, options, fields.copy()));
    }
    weight = new Readings(layout, layout.weight(), options, row);
    change = new Readings(layout, layout.change(), options, row);
    times = new RowTimes(layout.times(), table, layout.dateLines(), options, in.name());
    // An input with no rows has no columns to find.
    List<String> names =
        options.columns().size() > values.length ? options.columns() : layout.valueNames();
    shape = new EventShape(EventKind.READINGS, times.exist(), names, null);
    needsTimes = options.needsTimes() && times.exist();
    hasExtras = needsTimes || weight.column >= 0 || change.column >= 0;
    noReading =
        values.length > 1
            ? "no reading in any of the columns"
            : "no reading in column " + layout.label(layout.value());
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
          && named.isSettled(layout.key())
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
        && keys.length <= 1
        && layout.times().form() != TimeColumns.Form.ABOVE
        && lines.isOneALine()
        && Arrays.stream(values).allMatch(Readings::isOfEveryRow);
  }

  void tellOfPassedLines(Consumer<String> listener) {
    onPassed = listener;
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
        watch.sawEvent();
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
      watch.ended(skipped(), lines.number);
      return false;
    }
    contradicted = misfits.stopsAt(lines, preamble);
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
    if (isPlain && plain != null && keys.length > 0) {
      plain.key(plain.start() - 1, into);
      return;
    }
    for (int i = 0; i < keys.length; i++) {
      row.find(keys[i]);
      row.appendTo(parts.begin(), encoding);
      parts.addTo(into, i, keys.length);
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
    if (!isPlain && (row.isComment() || times.takeDateLine())) {
      tell(row.isComment() ? "a comment" : "the date of the lines below", false);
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
        watch.sawReading(values[i]);
      } else if (outcome != Outcome.ABSENT) {
        flaw = OTHER_QUANTITY.equals(flaw) ? noReading : flaw;
        watch.sawNoReading(values[i]);
      }
    }
    for (int i = 0; i < keys.length && flaw == null; i++) {
      flaw = row.find(keys[i]) && row.holdsKey() ? null : "no key";
    }
    return flaw;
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
    if (flaw.equals(OTHER_QUANTITY) || row.isEmpty() || preamble.isRepeated()) {
      tell(
          row.isEmpty() ? "empty" : flaw.equals(OTHER_QUANTITY) ? flaw : "a title or header again",
          false);
      return;
    }
    if (preamble.movesValue()) {
      throw new InputException(
          place() + ": a new header moves column " + field() + "; split the file here");
    }
    tell(flaw, true);
    skip(flaw);
  }

  private void tell(String cause, boolean skipped) {
    watch.sawPassedLine(skipped);
    if (onPassed != null) {
      onPassed.accept(cause);
    }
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
  public byte[] recordHeader() {
    return preamble.text;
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
    return new TextWriter(out, encoding, layout.table().preamble(), lines::lineEnd);
  }
}
