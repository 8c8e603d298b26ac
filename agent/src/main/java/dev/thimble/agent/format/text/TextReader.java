package dev.thimble.agent.format.text;

import dev.thimble.agent.event.EventShape;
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

  private final Lines lines;
  private final Row row;
  private final TextEncoding encoding;
  private final List<Line> preamble;
  private final long[] preambleHashes;
  private final Readings value;
  private final Readings weight;
  private final Readings change;
  private final RowTimes times;
  private final EventShape shape;
  private final boolean needsTimes;
  private final boolean hasExtras;
  private final byte[] valueHeading;
  private final String noReading;
  private final @Nullable PlainRows plain;
  private double reading;
  // Whether the value's exact form has been read too, which the fast path leaves out.
  private boolean exact;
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
    value = new Readings(layout, layout.value(), options);
    plain =
        row instanceof DelimitedRow fields
            ? new PlainRows(lines, fields, table.delimiter(), value)
            : null;
    weight = new Readings(layout, layout.weight(), options);
    change = new Readings(layout, layout.change(), options);
    times = new RowTimes(layout.times(), table, options, in.name());
    shape = new EventShape(false, times.exist(), layout.valueName());
    needsTimes = options.needsTimes() && times.exist();
    hasExtras = needsTimes || weight.column >= 0 || change.column >= 0;
    valueHeading = table.columns().get(layout.value()).name().getBytes(StandardCharsets.UTF_8);
    noReading =
        "no reading in column " + TextEncoding.shown(Names.label(table.columns(), layout.value()));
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
      reading = plain == null ? Double.NaN : plain.next();
      exact = Double.isNaN(reading);
      if (!exact && !hasExtras && !(times.watching() && mayShowDateOrder())) {
        return true;
      }
      if (exact && !lines.next()) {
        return false;
      }
      if (readRow()) {
        return true;
      }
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
    if (exact && row.isComment()) {
      return false;
    }
    String flaw = exact ? row.flaw(lines) : null;
    if (flaw == null && times.watching()) {
      times.observe();
    }
    flaw = flaw == null && exact ? readValue() : flaw;
    flaw = flaw == null ? readExtras() : flaw;
    if (flaw != null) {
      pass(flaw);
    }
    return flaw == null;
  }

  private @Nullable String readValue() {
    if (!has(value, false)) {
      return noReading;
    }
    reading = value.number.value();
    boolean cut =
        lines.ending == Lines.Ending.LINE_END
            ? row.isShort() && value.looksCut(lines.ending)
            : in.cutOff() || value.looksCut(lines.ending);
    return cut ? CUT_OFF : null;
  }

  private @Nullable String readExtras() {
    if (weight.column >= 0) {
      if (!has(weight, true)) {
        return "no weight";
      }
      if (weight.number.value() < 0) {
        throw fault("the weight " + field() + " is negative");
      }
    }
    if (change.column >= 0 && !has(change, false)) {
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

  private boolean has(Readings readings, boolean isWeight) {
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
    return outcome == Outcome.NUMBER;
  }

  /** Empty rows, comments, and the header of a logger that restarted are not records. */
  private void pass(String flaw) {
    if (row.isEmpty() || Arrays.binarySearch(preambleHashes, row.hash()) >= 0) {
      return;
    }
    if (row instanceof DelimitedRow fields && valueHeading.length > 0) {
      fields.restart();
      for (int i = 0; fields.nextField(); i++) {
        if (i != value.column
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
    if (!exact) {
      pointRow();
      value.read();
      exact = true;
    }
    return value;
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
  public RecordWriter newWriter(OutputStream out) {
    return new TextWriter(out, encoding, preamble, lines::lineEnd);
  }
}
