package dev.thimble.agent.format.text;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.format.io.ByteInput;
import dev.thimble.agent.format.io.Dialect;
import dev.thimble.agent.format.io.Notices;
import dev.thimble.agent.format.io.ReadAhead;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.io.TextEncoding;
import dev.thimble.agent.format.io.TraceReader;
import dev.thimble.agent.format.text.column.Table;
import dev.thimble.agent.format.text.infer.Arrival;
import dev.thimble.agent.format.text.infer.Preview;
import dev.thimble.agent.format.text.infer.Proposals;
import dev.thimble.agent.format.text.layout.Layout;
import dev.thimble.agent.format.text.scan.JsonRecords;
import dev.thimble.agent.format.text.scan.Lines;
import dev.thimble.agent.format.text.syntax.Line;
import java.io.ByteArrayOutputStream;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Opens a text trace: looks at its first records, judges the layout, and starts again. */
public final class TextTraces {
  private static final int MAX_FRAGMENT = 16 << 10;
  private static final int LINES_BEFORE_A_WARNING = 10;
  private static final Pattern MEMBER = Pattern.compile("(?s)\\s*\"[^\"]*\"\\s*:.*");

  private static final Pattern INSIDE_JSON =
      Pattern.compile("(?s)\\s+\"[^\"]*\"\\s*:.*|[\\s{}\\[\\],]+");

  private final TextEncoding encoding;
  private final ByteInput in;
  private final Arrival arrival;
  private final Notices notices;
  private final String name;
  private ReadOptions options;
  private Lines lines;

  private TextTraces(ByteInput raw, ReadOptions options, Arrival arrival) {
    this.options = options;
    this.arrival = arrival;
    name = raw.name();
    notices = new Notices(options.quiet());
    Charset given = options.dialect().encoding();
    encoding =
        arrival == Arrival.STORED && !options.midLine()
            ? TextEncoding.detect(raw, given)
            : TextEncoding.detectLive(raw, given);
    in = encoding.readable(raw);
    lines = new Lines(in);
  }

  /** Opens a text that is all there. */
  public static TraceReader open(ByteInput in, ReadOptions options) {
    return open(in, options, ReadAhead.usefulThreads());
  }

  /** The same, with so many threads to parse a long table ahead. */
  public static TraceReader open(ByteInput in, ReadOptions options, int threads) {
    TextReader reader = new TextTraces(in, options, Arrival.STORED).open();
    reader.parseInParallel(options, threads);
    return reader;
  }

  /** Opens a text from what has arrived when its first reading is whole. */
  public static EventReader openLive(ByteInput in, ReadOptions options, Arrival arrival) {
    TextTraces traces = new TextTraces(in, options, arrival);
    TextReader reader = traces.open();
    reader.skipFaultyRows();
    return options.pattern() == null && traces.lines.isOneALine()
        ? new LiveText(reader, traces.lines, traces.proposals())
        : reader;
  }

  private Proposals proposals() {
    return new Proposals(options, encoding, name, arrival);
  }

  private TextReader open() {
    boolean noisy = in.peek(0) == 0;
    while (in.peek(0) == 0) {
      in.skip(1);
    }
    Line fragment =
        options.midLine() || (arrival != Arrival.STORED && opensWithNoise(noisy))
            ? takeFirstLine()
            : null;
    Line mayBeHeader =
        fragment != null && fragment.controls() == 0 && fragment.hasContent() && fragment.whole()
            ? fragment
            : null;
    boolean free =
        options.pattern() == null
            && options.dialect().delimiter() == 0
            && (options.dialect().syntax() == null
                || options.dialect().syntax() == Dialect.Syntax.JSON);
    Proposals asked = proposals();
    JsonRecords records =
        free ? JsonRecords.open(in, options.column(), arrival != Arrival.STORED) : null;
    // Only rows in brackets are known by one line, wherever it stands.
    if (records != null && (fragment == null || records.element == JsonRecords.Element.ARRAY)) {
      lines = records.inPlaceOf(lines);
      options =
          records.element == JsonRecords.Element.OBJECT
              ? options.with(Dialect.SYNTAX, "json")
              : options.with(Dialect.SYNTAX, null).with(Dialect.DELIMITER, ",");
    }
    Preview preview = preview(mayBeHeader, free);
    Layout layout = preview.layout(options);
    Table table = layout.table();
    boolean headed = fragment != null && table.preamble().contains(fragment);
    TextReader reader = TextReader.below(lines, layout, asked, headed ? 1 : 0);
    if (fragment != null && !headed && fragment.length() > 0) {
      reader.skipEarlier(
          fragment.shown(name, "the first line may be a fragment or noise", encoding));
    }
    if (options.needsTimes() && arrival == Arrival.STORED) {
      reader.settleDates();
    }
    boolean named = !table.columns().get(layout.value()).name().isEmpty();
    // A source that is opened again has already said which column it reads.
    boolean known = layout.valueNames().get(0).equals(options.preferred());
    if (options.column() == null
        && !known
        && table.hasRows()
        && (named || table.columns().size() > 1)) {
      notices.info(name + ": " + layout.choice());
    }
    reader.watch.startFrom(preview);
    return reader;
  }

  /** A board that resets sends bytes that no text starts with. */
  private boolean opensWithNoise(boolean zeros) {
    int first = in.peek(0);
    return first >= 0xF8
        && options.dialect().encoding() == null
        && (zeros || in.peek(1) >= 0xF8 || in.peek(1) < ' ');
  }

  /** Quotes and zeros mean nothing in a line that is joined at an unknown place. */
  private Line takeFirstLine() {
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    boolean clean = true;
    int c = in.peek(0);
    for (; c >= 0 && c != '\n' && c != '\r'; c = in.peek(0)) {
      clean &= c != 0 && c < 0xF8 && text.size() < MAX_FRAGMENT;
      if (text.size() < MAX_FRAGMENT) {
        text.write(c);
        if (text.size() == MAX_FRAGMENT) {
          notices.warn(
              name
                  + ": no line end in the first 16 KiB; if this is a port, its speed may be wrong");
        }
      }
      in.skip(1);
    }
    in.skip(c < 0 ? 0 : 1);
    lines.afterCr = c == '\r';
    lines.nextNumber = 2;
    byte[] bytes = text.toByteArray();
    int from = encoding.marked() && bytes.length >= 3 ? 3 : 0;
    return new Line(
        Arrays.copyOfRange(bytes, from, bytes.length + Long.BYTES),
        bytes.length - from,
        1,
        clean && c >= 0);
  }

  private Preview preview(@Nullable Line mayBeHeader, boolean mayBeJson) {
    Preview preview = new Preview(proposals(), mayBeHeader);
    boolean warned = false;
    boolean afterBrace = false;
    boolean insideJson = mayBeJson && options.midLine();
    lines.mark();
    while (preview.add(lines)) {
      String text = preview.last().raw();
      if (afterBrace && mayBeJson && lines.isOneALine() && MEMBER.matcher(text).matches()) {
        // Indented JSON, below a banner or the rest of an object.
        lines.rewind();
        lines = new JsonRecords(in, JsonRecords.Element.OBJECT, "").inPlaceOf(lines);
        options = options.with(Dialect.SYNTAX, "json");
        return preview(null, false);
      }
      afterBrace = text.stripTrailing().equals("{") || (afterBrace && text.isBlank());
      insideJson = insideJson && (text.isBlank() || INSIDE_JSON.matcher(text).matches());
      if (arrival != Arrival.STORED && !insideJson && !lines.hasBuffered()) {
        if (preview.rows > 0
            && (preview.last().digits() > 0 || preview.rows < Preview.FEWEST_ROWS * 4)
            && preview.showsReading()) {
          break;
        } else if (!warned && preview.lines.size() >= LINES_BEFORE_A_WARNING && !text.isBlank()) {
          notices.warn(
              preview
                  .last()
                  .shown(
                      name,
                      "no reading is found so far; --column or --pattern says where it is",
                      encoding));
          warned = true;
        }
      }
    }
    lines.rewind();
    return preview;
  }
}
