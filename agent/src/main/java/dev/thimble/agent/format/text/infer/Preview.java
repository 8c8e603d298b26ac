package dev.thimble.agent.format.text.infer;

import dev.thimble.agent.format.io.Dialect;
import dev.thimble.agent.format.io.LinePattern;
import dev.thimble.agent.format.io.Notices;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.io.TextEncoding;
import dev.thimble.agent.format.text.column.Cell;
import dev.thimble.agent.format.text.column.Cell.Kind;
import dev.thimble.agent.format.text.column.Column;
import dev.thimble.agent.format.text.column.Names;
import dev.thimble.agent.format.text.column.Table;
import dev.thimble.agent.format.text.layout.Measurements;
import dev.thimble.agent.format.text.layout.Measurements.Rank;
import dev.thimble.agent.format.text.scan.Lines;
import dev.thimble.agent.format.text.syntax.DelimitedRow;
import dev.thimble.agent.format.text.syntax.Line;
import dev.thimble.agent.format.text.syntax.NamedRow;
import dev.thimble.agent.format.text.syntax.PatternRow;
import dev.thimble.agent.format.text.time.TimeColumns;
import dev.thimble.agent.support.InputException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The first records of a text, or the next ones of a live text, and the table that they show. */
public final class Preview {
  public static final int FEWEST_ROWS = 6;

  private static final int ENOUGH_ROWS = 200;
  private static final int ENOUGH_BYTES = 128 << 10;
  private static final int MAX_LINES = 10_000;
  private static final int MAX_BYTES = 1 << 20;
  private static final int ROWS_TO_WAIT_FOR_A_NAME = 20;

  public final List<Line> lines = new ArrayList<>();
  // The records that are neither blank nor comments.
  public int rows;
  boolean ended;

  private final Tables tables;
  private final ReadOptions options;
  private final Arrival arrival;
  private final boolean objects;
  private final @Nullable Line mayBeHeader;
  private final @Nullable PatternRow pattern;

  /**
   * Starts with no records.
   *
   * @param objects whether they are known to be JSON objects
   * @param mayBeHeader a line before them that is a fragment unless it is the header
   */
  public Preview(Tables tables, Arrival arrival, boolean objects, @Nullable Line mayBeHeader) {
    this.tables = tables;
    this.arrival = arrival;
    this.objects = objects;
    this.mayBeHeader = mayBeHeader;
    options = tables.options();
    LinePattern given = options.pattern();
    pattern = given == null ? null : new PatternRow(given, tables.encoding(), tables.name());
  }

  /** Takes the next record of marked lines; false if there is none, or enough are taken. */
  public boolean add(Lines from) {
    if (rows >= ENOUGH_ROWS
        || lines.size() >= MAX_LINES
        || from.in.sinceMark() >= (rows < FEWEST_ROWS ? MAX_BYTES : ENOUGH_BYTES)) {
      return false;
    }
    ended = !from.next();
    if (!ended) {
      Line line = Line.of(from);
      lines.add(line);
      rows += (pattern == null ? line.hasContent() : line.in(pattern).matches()) ? 1 : 0;
    }
    return !ended;
  }

  public Line last() {
    return lines.get(lines.size() - 1);
  }

  /** Whether the lines so far hold a reading, and not just a title with a number in it. */
  public boolean showsReading() {
    Table table;
    try {
      table = judge(List.of());
    } catch (InputException e) {
      // The next rows may settle the doubt.
      return arrival == Arrival.RUNS || rows >= FEWEST_ROWS / 2;
    }
    List<Column> columns = table.columns();
    if (pattern != null
        || (arrival == Arrival.RUNS && columns.stream().anyMatch(c -> c.kind() == Kind.NUMBER))) {
      return table.hasRows();
    }
    boolean keyed = table.delimiter() == 0;
    if (keyed && !values().isEmpty()) {
      return table.hasRows()
          && (rows >= ROWS_TO_WAIT_FOR_A_NAME
              || values().stream().anyMatch(name -> holdsNumbers(table, name)));
    }
    boolean anyWillDo = options.column() != null || (!keyed && columns.size() == 1);
    Measurements measurements = new Measurements(table);
    for (int i = 0; i < columns.size(); i++) {
      Column column = columns.get(i);
      if (column.kind() == Kind.NUMBER
          && (anyWillDo || !Names.isTime(column.name()) || TimeColumns.isDuration(column))) {
        if (!keyed) {
          return !mayBeNotes(columns)
              && (options.column() == null
                  || rows >= ROWS_TO_WAIT_FOR_A_NAME
                  || table.hasHeader()
                  || Names.isNumber(options.column()));
        } else if (!(table.row() instanceof NamedRow) || rows >= ROWS_TO_WAIT_FOR_A_NAME) {
          return true;
        } else if (measurements.rank(i) == Rank.MEASUREMENT
            || (Names.isTime(column.name()) && TimeColumns.isDuration(column))) {
          return isTrusted(columns, column);
        }
      }
      // A sensor that is warming up must not lose its place to the next column.
      if (column.kind() == Kind.MISSING
          && !anyWillDo
          && column.cells().size() < FEWEST_ROWS
          && rows < ROWS_TO_WAIT_FOR_A_NAME
          && measurements.rank(i) == Rank.DOUBTFUL) {
        return false;
      }
    }
    return false;
  }

  /**
   * What a board prints as it starts has names and numbers too, but seldom twice or with a date.
   */
  private boolean isTrusted(List<Column> columns, Column column) {
    boolean dated =
        columns.stream()
            .anyMatch(
                c ->
                    c.kind() == Kind.DATE
                        || (c.kind() == Kind.NUMBER
                            && Names.isTime(c.name())
                            && TimeColumns.epochUnit(c) >= 0));
    return dated || column.cells().size() > 1;
  }

  private boolean holdsNumbers(Table table, String name) {
    Table split =
        Labels.split(table, lines, options.withQuiet(true), tables.encoding(), tables.name());
    int index = Names.find(split.columns(), name, tables.name());
    Column column = index < 0 ? null : split.columns().get(index);
    // "Out temp" stands for "temp" only once it is plain that no "temp" is to come.
    return column != null
        && column.kind() == Kind.NUMBER
        && (column.cells().size() > 2
            || !column.alias().equalsIgnoreCase(name)
            || column.name().toLowerCase(Locale.ROOT).startsWith(name.toLowerCase(Locale.ROOT)));
  }

  /** The values' columns, as far as they are known. */
  private List<String> values() {
    String published = options.preferred();
    return options.column() != null
            || published == null
            || published.equals("value")
            || arrival == Arrival.STORED
        ? options.columns()
        : List.of(published);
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

  /** The table, with columns for any names that may be yet to come. */
  public Table table() {
    refuseBinary();
    String name = tables.name();
    Table table = judge(List.of());
    boolean headed = mayBeHeader != null && table.preamble().contains(mayBeHeader);
    List<Line> judged = headed ? withHeader() : lines;
    Table split = Labels.split(table, judged, options, tables.encoding(), name);
    if (table.delimiter() != 0 || pattern != null) {
      return split;
    }
    List<String> later =
        Stream.concat(values().stream(), options.wanted().stream())
            .filter(
                key ->
                    (arrival != Arrival.STORED || !ended)
                        && Names.find(split.columns(), key, name) < 0)
            .distinct()
            .toList();
    if (later.isEmpty()) {
      return table.columns().isEmpty() ? judge(List.of("value")) : split;
    }
    // The other quantities of a live log have had no time to show.
    if (rows >= FEWEST_ROWS || !values().contains(later.get(0))) {
      new Notices(options.quiet())
          .warn(
              name
                  + ": no key \""
                  + TextEncoding.shown(later.get(0))
                  + "\" in the first records; "
                  + Names.list(table.columns()));
    }
    return Labels.split(judge(later), judged, options.withQuiet(true), tables.encoding(), name);
  }

  private Table judge(List<String> later) {
    if (mayBeHeader != null && !objects) {
      String text = mayBeHeader.raw();
      Table headed = tables.judge(withHeader(), false, later);
      if (headed.row() instanceof DelimitedRow row
          && headed.hasHeader()
          && headed.preamble().get(0).equals(mayBeHeader)
          && lines.stream().noneMatch(line -> line.raw().endsWith(text))
          && (headed.preamble().stream().skip(1).anyMatch(Line::hasContent)
              ? namesAColumn(headed, text)
              : mayBeHeader.in(row).walkedWidth() == row.width()
                  && text.matches("\\W*\\p{Alpha}.*|[\\xC3-\\xEF].*")
                  && !text.matches("[,;|].*"))) {
        return headed;
      }
    }
    return tables.judge(lines, objects, later);
  }

  /** Whether a line is the header itself, with a row of units below it. */
  private static boolean namesAColumn(Table table, String text) {
    String first = table.columns().get(0).name();
    return !first.isEmpty() && text.startsWith(first);
  }

  private List<Line> withHeader() {
    List<Line> all = new ArrayList<>(lines);
    all.add(0, Objects.requireNonNull(mayBeHeader));
    return all;
  }

  private void refuseBinary() {
    long controls = 0;
    long total = 0;
    for (Line line : lines) {
      total += line.length();
      controls += line.controls();
    }
    if (controls > 2 && controls * 50 > total && !options.midLine()) {
      throw new InputException(
          tables.name()
              + ": this is binary data, not pcap, pcapng, delimited text, JSON Lines or gzip of them");
    }
  }
}
