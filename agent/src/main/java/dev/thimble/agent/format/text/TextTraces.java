package dev.thimble.agent.format.text;

import dev.thimble.agent.format.io.ByteInput;
import dev.thimble.agent.format.io.Dialect;
import dev.thimble.agent.format.io.Notices;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.io.TraceReader;
import dev.thimble.agent.format.text.Cell.Kind;
import dev.thimble.agent.support.InputException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** Opens a text trace: looks at its first records, judges the layout, and starts again. */
public final class TextTraces {
  private static final int ENOUGH_ROWS = 200;
  private static final int ENOUGH_BYTES = 128 << 10;
  private static final int FEWEST_ROWS = 6;
  private static final int MAX_LINES = 10_000;
  private static final int MAX_BYTES = 1 << 20;

  private final Lines lines;
  private final TextEncoding encoding;
  private final ReadOptions options;
  private final String name;
  private final List<Line> first = new ArrayList<>();
  private boolean ended;

  private TextTraces(ByteInput in, ReadOptions options) {
    this.options = options;
    name = in.name();
    encoding = TextEncoding.detect(in, options.dialect().encoding());
    lines = new Lines(encoding.readable(in));
  }

  /** A live trace is judged from what has arrived when its first reading is whole. */
  public static TraceReader open(ByteInput in, ReadOptions options, boolean live) {
    return new TextTraces(in, options).open(live);
  }

  private TraceReader open(boolean live) {
    while (lines.in.peek(0) == 0) {
      lines.in.skip(1);
    }
    lines.mark();
    preview(live);
    lines.rewind();
    refuseBinary();
    Layout layout = Layout.choose(judge(live), options, name);
    Table table = layout.table();
    lines.splitAt(table.delimiter() == 0 ? Lines.NO_DELIMITER : table.delimiter());
    if (table.delimiter() == 0) {
      lines.ignoreQuotes();
    }
    for (int i = 0; i < table.preamble().size(); i++) {
      lines.next();
    }
    TextReader reader = new TextReader(lines, layout, encoding, options);
    if (options.needsTimes() && !live) {
      reader.settleDates();
    }
    boolean named = !table.columns().get(layout.value()).name().isEmpty();
    if (options.column() == null && table.hasRows() && (named || table.columns().size() > 1)) {
      String label = TextEncoding.shown(Names.label(table.columns(), layout.value()));
      new Notices(options.quiet())
          .info(name + ": reading column " + label + "; --column chooses another");
    }
    return reader;
  }

  private void preview(boolean live) {
    int rows = 0;
    while (rows < ENOUGH_ROWS
        && first.size() < MAX_LINES
        && lines.in.sinceMark() < (rows < FEWEST_ROWS ? MAX_BYTES : ENOUGH_BYTES)) {
      if (live && rows > 0 && !lines.hasBuffered() && showsReading()) {
        return;
      }
      ended = !lines.next();
      if (ended) {
        return;
      }
      Line line = Line.of(lines);
      first.add(line);
      rows += line.hasContent() ? 1 : 0;
    }
  }

  /** Whether the lines so far hold a reading, and not just a title with a number in it. */
  private boolean showsReading() {
    boolean json = isJson();
    if (json && !JsonTables.holdsObject(first)) {
      return false;
    }
    List<Column> columns =
        json
            ? JsonTables.judge(first, options, encoding, name, List.of()).columns()
            : DelimitedTables.judge(first, options, encoding, name).columns();
    boolean anyWillDo = options.column() != null || (!json && columns.size() == 1);
    for (Column column : columns) {
      if (column.kind() == Kind.NUMBER && (anyWillDo || !Names.isTime(column.name()))) {
        return json || !mayBeNotes(columns);
      }
      // A sensor that is warming up must not lose its place to the next column.
      if (column.kind() == Kind.MISSING && !anyWillDo && column.cells().size() < FEWEST_ROWS) {
        return false;
      }
    }
    return false;
  }

  /** Lines such as "Serial,20417" are rows only once a label recurs or no header follows. */
  private boolean mayBeNotes(List<Column> columns) {
    List<Cell> labels = columns.get(0).cells();
    if (options.dialect().headerLine() == Dialect.NO_HEADER
        || labels.size() >= FEWEST_ROWS
        || columns.stream().anyMatch(c -> !c.name().isEmpty() || c.kind() == Kind.DATE)) {
      return false;
    }
    // A first line such as "5V,12V" may be the header.
    return (labels.size() == 1 && columns.stream().anyMatch(c -> c.cells().get(0).hasAffixes()))
        || (columns.get(0).kind() == Kind.TEXT
            && labels.stream().map(Cell::raw).distinct().count() == labels.size());
  }

  private boolean isJson() {
    return options.dialect().delimiter() == 0 && JsonTables.recognizes(first);
  }

  private Table judge(boolean live) {
    if (!isJson()) {
      return DelimitedTables.judge(first, options, encoding, name);
    }
    Table table = JsonTables.judge(first, options, encoding, name, List.of());
    // Records may differ in their keys, so one that is asked for may be yet to come.
    List<String> later =
        Stream.concat(
                options.columns().stream(),
                Stream.of(options.per(), options.weight(), options.change()))
            .filter(Objects::nonNull)
            .filter(key -> (live || !ended) && Names.find(table.columns(), key, name) < 0)
            .distinct()
            .toList();
    if (later.isEmpty()) {
      return table.columns().isEmpty()
          ? JsonTables.judge(first, options, encoding, name, List.of("value"))
          : table;
    }
    new Notices(options.quiet())
        .warn(
            name
                + ": no key \""
                + later.get(0)
                + "\" in the first records; "
                + Names.list(table.columns()));
    return JsonTables.judge(first, options, encoding, name, later);
  }

  private void refuseBinary() {
    long controls = 0;
    long total = 0;
    for (Line line : first) {
      total += line.length();
      for (int i = 0; i < line.length(); i++) {
        byte c = line.bytes()[i];
        controls += (c > 0 && c < '\t') || (c > '\r' && c < 0x1A) ? 1 : 0;
      }
    }
    if (controls > 2 && controls * 50 > total) {
      throw new InputException(
          name
              + ": this is binary data, not pcap, pcapng, delimited text, JSON Lines or gzip of them");
    }
  }
}
