package dev.thimble.agent.format.text;

import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.Key;
import dev.thimble.agent.event.Presence;
import dev.thimble.agent.event.RecordWriter;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.format.io.LayoutException;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.io.TraceReader;
import dev.thimble.agent.format.number.DateOrders;
import dev.thimble.agent.format.number.Decimal;
import dev.thimble.agent.format.text.Readings.Outcome;
import dev.thimble.agent.support.InputException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the rows of a text trace whose layout is known. */
final class TextReader extends TraceReader {
  static final String CUT_OFF = "the record is cut off";

  private static final int MAX_LOOK_AHEAD = 2 << 20;
  private static final int MAX_PLAIN_COLUMNS = 64;

  private final Lines lines;
  private final Row row;
  private final TextEncoding encoding;
  private final List<Line> preamble;
  private final long[] preambleHashes;
  private final Layout layout;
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
  private final @Nullable PlainRows plain;
  // Of a row that the fast path did not take.
  private final Presence[] presences;

  // Whether the fast path took the current row.
  private boolean isPlain;
  private int selected;
  private double reading;
  private long stamp;

  /** The lines stand at the first row of data. */
  TextReader(Lines lines, Layout layout, TextEncoding encoding, ReadOptions options) {
    super(lines.in);
    this.lines = lines;
    this.encoding = encoding;
    Table table = layout.table();
    row = table.row();
    preamble = table.preamble();
    preambleHashes = preamble.stream().mapToLong(line -> line.in(row).hash()).sorted().toArray();
    this.layout = layout;
    values = new Readings[layout.values().size()];
    Arrays.setAll(values, i -> new Readings(layout, layout.values().get(i), options));
    presences = new Presence[values.length];
    key = layout.key();
    plain =
        row instanceof DelimitedRow fields && values.length <= MAX_PLAIN_COLUMNS
            ? new PlainRows(lines, fields, table.delimiter(), values, key)
            : null;
    weight = new Readings(layout, layout.weight(), options);
    change = new Readings(layout, layout.change(), options);
    times = new RowTimes(layout.times(), table, options, in.name());
    // An input with no rows has no columns to find.
    List<String> names =
        options.columns().size() > values.length ? options.columns() : layout.valueNames();
    shape = new EventShape(false, times.exist(), names, null);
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

  @Override
  public boolean next() {
    while (true) {
      isPlain = plain != null && plain.next();
      if (!isPlain && !lines.next()) {
        return false;
      }
      if ((isPlain && !hasExtras && !(times.watching() && mayShowDateOrder())) || readRow()) {
        select(0);
        return true;
      }
    }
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
      plain.findKey();
    } else {
      row.find(key);
    }
    row.appendTo(into, encoding);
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
    String flaw = noReading;
    for (int i = 0; i < values.length; i++) {
      Outcome outcome = read(values[i], false);
      presences[i] = outcome == Outcome.ABSENT ? Presence.ABSENT : Presence.MISSING;
      if (outcome == Outcome.NUMBER && isCut(values[i])) {
        flaw = flaw == null ? null : CUT_OFF;
      } else if (outcome == Outcome.NUMBER) {
        presences[i] = Presence.PRESENT;
        flaw = null;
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
        throw fault("the weight " + field() + " is negative");
      }
    }
    if (change.column >= 0 && read(change, false) != Outcome.NUMBER) {
      return "no change";
    }
    if (needsTimes) {
      stamp = times.stamp();
      if (DateOrders.isProvisional(stamp)) {
        throw fault(RowTimes.DOUBT + excerpt());
      }
    }
    return needsTimes && stamp == NO_TIME ? "no time that can be read" : null;
  }

  private Outcome read(Readings readings, boolean isWeight) {
    Outcome outcome = readings.read();
    if (outcome == Outcome.IN_DOUBT) {
      throw fault(
          "the comma in "
              + field()
              + " may mark decimals or thousands; give --decimal comma or --decimal point");
    }
    if (outcome == Outcome.INFINITE && isWeight) {
      throw fault("the weight " + field() + " is not finite");
    }
    return outcome;
  }

  /** Empty rows, comments, and the header of a logger that restarted are not records. */
  private void pass(String flaw) {
    if (row.isEmpty() || Arrays.binarySearch(preambleHashes, row.hash()) >= 0) {
      return;
    }
    if (row instanceof DelimitedRow fields && valueHeading.length > 0) {
      fields.restart();
      for (int i = 0; fields.nextField(); i++) {
        if (i != values[0].column
            && Arrays.equals(row.bytes, row.from, row.to, valueHeading, 0, valueHeading.length)
            && holdsNoDigit()) {
          throw new LayoutException(
              place() + ": a new header moves column " + field() + "; split the file here");
        }
      }
    }
    skip(flaw);
  }

  private boolean holdsNoDigit() {
    for (int at = row.start; at < row.end; at++) {
      if (row.bytes[at] >= '0' && row.bytes[at] <= '9') {
        return false;
      }
    }
    return true;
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
