package dev.thimble.agent.format.text.infer;

import dev.thimble.agent.format.io.Dialect;
import dev.thimble.agent.format.io.Notices;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.io.TextEncoding;
import dev.thimble.agent.format.number.DateText;
import dev.thimble.agent.format.text.column.Cell;
import dev.thimble.agent.format.text.column.Cell.Kind;
import dev.thimble.agent.format.text.column.Column;
import dev.thimble.agent.format.text.column.Names;
import dev.thimble.agent.format.text.column.NoColumnException;
import dev.thimble.agent.format.text.column.Table;
import dev.thimble.agent.format.text.layout.Layout;
import dev.thimble.agent.format.text.layout.Roles;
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
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The first records of a text, or the next ones of a live text, and the layout that they show. */
public final class Preview {
  public static final int FEWEST_ROWS = 6;

  private static final int ENOUGH_ROWS = 200;
  private static final int ENOUGH_BYTES = 128 << 10;
  // How many times as far to look when the first rows leave a doubt, as a long preamble does.
  private static final int SECOND_LOOK = 8;
  private static final int MAX_LINES = 10_000;
  private static final int MAX_BYTES = 1 << 20;
  private static final int ROWS_TO_WAIT_FOR_A_NAME = 20;
  private static final int ROWS_TO_TRUST_A_COUNT = 4;

  public final List<Line> lines = new ArrayList<>();
  // The records that are neither blank nor comments.
  public int rows;

  /** Why the layout that was chosen is too doubtful to use, or null. */
  public @Nullable String refusal;

  private final Proposals proposals;
  private final ReadOptions options;
  private final Arrival arrival;
  private final @Nullable Line mayBeHeader;
  private final @Nullable PatternRow pattern;
  private final DateText date = new DateText();
  private final List<Line> dateLines = new ArrayList<>();
  private int rowsWithDigits;
  private int reach = 1;
  private boolean ended;
  // The lines as they were last scored, with the header before them if it is one.
  private List<Line> judged = List.of();
  private @Nullable Scorer scorer;

  /**
   * Starts with no records.
   *
   * @param mayBeHeader a line before them that is a fragment unless it is the header
   */
  public Preview(Proposals proposals, @Nullable Line mayBeHeader) {
    this.proposals = proposals;
    this.mayBeHeader = mayBeHeader;
    arrival = proposals.arrival();
    options = proposals.options();
    pattern = proposals.patternRow();
  }

  /** Takes the next record of marked lines; false if there is none, or enough are taken. */
  public boolean add(Lines from) {
    if (isFull(from) && reach == 1 && arrival == Arrival.STORED && !isSettled()) {
      reach = SECOND_LOOK;
    }
    if (isFull(from)) {
      return false;
    }
    ended = !from.next();
    if (!ended) {
      Line line = Line.of(from);
      lines.add(line);
      scorer = null;
      boolean row = pattern == null ? line.hasContent() : line.in(pattern).matches();
      rows += row ? 1 : 0;
      rowsWithDigits += row && (pattern != null || line.digits() > 0) ? 1 : 0;
    }
    return !ended;
  }

  private boolean isFull(Lines from) {
    return rowsWithDigits >= reach * ENOUGH_ROWS
        || lines.size() >= MAX_LINES
        || from.in.sinceMark()
            >= (rows < FEWEST_ROWS ? MAX_BYTES : Math.min(reach, 2) * ENOUGH_BYTES);
  }

  private boolean isSettled() {
    return options.dialect().firstRow() <= last().number()
        && options.dialect().headerLine() < last().number()
        && scorer().isConvincing();
  }

  public Line last() {
    return lines.get(lines.size() - 1);
  }

  /** Whether the lines so far hold a reading, and not just a title with a number in it. */
  public boolean showsReading() {
    if (rowsWithDigits == 0 && !options.dialect().hexadecimal()) {
      return pattern != null && rows > 0;
    }
    Table table;
    try {
      table = scorer().table();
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
    boolean waited = rowsWithDigits >= ROWS_TO_WAIT_FOR_A_NAME;
    if (keyed && !values().isEmpty()) {
      return table.hasRows()
          && (waited || values().stream().anyMatch(name -> holdsNumbers(table, name)));
    }
    boolean anyWillDo = options.column() != null || (!keyed && columns.size() == 1);
    Roles roles = new Roles(table);
    for (int i = 0; i < columns.size(); i++) {
      Column column = columns.get(i);
      Roles.Role role = roles.of(i);
      // A reading may well start at 0 or 1, as a counter does.
      if (role == Roles.Role.COUNTER
          && !anyWillDo
          && !Names.isCounter(column.name())
          && column.cells().size() < ROWS_TO_TRUST_A_COUNT
          && !waited) {
        return false;
      }
      if (column.kind() == Kind.NUMBER
          && (anyWillDo || !Names.isTime(column.name()) || role == Roles.Role.DURATION)) {
        if (!keyed) {
          int first = anyWillDo ? -1 : roles.firstMeasurement();
          return !mayBeNotes(table)
              && (anyWillDo
                  || !(roles.mayBeClock(i) && columns.get(i).name().isEmpty()
                      || first >= 0 && roles.mayBeClock(first)))
              && (options.column() == null
                  || waited
                  || (table.hasHeader()
                      && (scorer().answers() || columns.get(0).kind() != Kind.TEXT))
                  || Names.isNumber(options.column()));
        } else if (!(table.row() instanceof NamedRow) || waited) {
          return true;
        } else if (role == Roles.Role.MEASUREMENT || role == Roles.Role.DURATION) {
          return isDated(columns) || column.cells().size() > 1;
        }
      }
      // A sensor that is warming up must not lose its place to the next column.
      if (role == Roles.Role.EMPTY
          && !anyWillDo
          && column.cells().size() < FEWEST_ROWS
          && !waited) {
        return false;
      }
    }
    return false;
  }

  /** What a board prints as it starts has names and numbers too, but seldom a date. */
  private static boolean isDated(List<Column> columns) {
    return columns.stream()
        .anyMatch(
            c ->
                c.kind() == Kind.DATE
                    || (c.kind() == Kind.NUMBER
                        && Names.isTime(c.name())
                        && TimeColumns.epochUnit(c) >= 0));
  }

  private boolean holdsNumbers(Table table, String name) {
    List<Column> columns = new Labels(table, judged, proposals).split().columns();
    int index = Names.find(columns, name, proposals.name());
    Column column = index < 0 ? null : columns.get(index);
    // "Out temp" stands for "temp" only once it is plain that no "temp" is to come.
    return column != null
        && column.kind() == Kind.NUMBER
        && (column.cells().size() > 2
            || !(table.row() instanceof NamedRow)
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
  private boolean mayBeNotes(Table table) {
    List<Column> columns = table.columns();
    List<Cell> firsts = columns.get(0).cells();
    if (options.dialect().headerLine() == Dialect.NO_HEADER || firsts.size() >= FEWEST_ROWS) {
      return false;
    }
    boolean labels =
        columns.get(0).kind() == Kind.TEXT && columns.get(0).distinct() == firsts.size();
    if (columns.stream().anyMatch(c -> !c.name().isEmpty())) {
      return labels
          && columns.size() == 2
          && options.column() == null
          && table.hasHeader()
          && Line.digitsOf(columns.get(1).name()) > 1;
    }
    boolean blanks = table.delimiter() == ' ' || table.delimiter() == '\t';
    boolean sentence =
        blanks
            && options.column() == null
            && columns.stream().anyMatch(c -> c.kind() == Kind.TEXT && !c.holdsUnits());
    // A first line such as "5V,12V" may be the header.
    return sentence
        || (columns.stream().noneMatch(c -> c.kind() == Kind.DATE)
            && (labels
                || (firsts.size() == 1
                    && columns.stream().anyMatch(c -> c.cells().get(0).hasAffixes()))));
  }

  /**
   * Chooses the layout, and warns of what is doubtful in it.
   *
   * @param choice the options, with the column that is preferred
   */
  public Layout layout(ReadOptions choice) {
    refuseBinary();
    String name = proposals.name();
    Notices notices = new Notices(options.quiet());
    Table table = scorer().table();
    Labels labels = new Labels(table, judged, proposals);
    List<Column> known = labels.split().columns();
    Dialect.Syntax syntax = table.flags().get(Dialect.SYNTAX);
    if (syntax != null && syntax != Dialect.Syntax.TABLE) {
      List<String> later =
          Stream.concat(values().stream(), options.wanted().stream())
              .filter(
                  key -> (arrival != Arrival.STORED || !ended) && Names.find(known, key, name) < 0)
              .distinct()
              .toList();
      // The other quantities of a live log have had no time to show.
      if (!later.isEmpty() && (rows >= FEWEST_ROWS || !values().contains(later.get(0)))) {
        notices.warn(
            name
                + ": no key \""
                + TextEncoding.shown(later.get(0))
                + "\" in the first records; "
                + Names.list(table.columns()));
      }
      if (!later.isEmpty() || known.isEmpty()) {
        labels =
            new Labels(
                proposals.keyed(syntax, judged, later.isEmpty() ? List.of("value") : later),
                judged,
                proposals);
      }
    }
    Layout layout = choose(labels.split(), choice);
    if (table.hasRows() && !layout.valueNames().get(0).equals(options.preferred())) {
      Doubts doubts = new Doubts(layout, judged, proposals, scorer().rival());
      Stream.concat(doubts.warnings.stream(), Stream.ofNullable(labels.pooled(layout)))
          .forEach(doubt -> notices.warn(name + ": " + doubt));
      refusal = doubts.refusal == null ? null : name + ": " + doubts.refusal;
    }
    return layout;
  }

  /** A layout that is not understood is told with a line of it. */
  private Layout choose(Table table, ReadOptions choice) {
    try {
      return Layout.choose(table, List.copyOf(dateLines), choice, proposals.name());
    } catch (NoColumnException e) {
      List<Line> content = lines.stream().filter(Line::hasContent).toList();
      if (content.isEmpty()) {
        throw e;
      }
      Line line = content.get(content.size() / 2);
      boolean hex =
          !options.dialect().hexadecimal()
              && table.columns().stream()
                  .anyMatch(
                      c ->
                          c.kind() == Kind.TEXT
                              && c.isSpelled("(0x)?\\p{XDigit}+")
                              && c.cells().stream()
                                  .anyMatch(cell -> Line.digitsOf(cell.raw()) > 0));
      String advice =
          options.pattern() != null || (table.hasHeader() && options.column() != null)
              ? ""
              : ". --pattern reads any other layout";
      throw new InputException(
          e.getMessage()
              + advice
              + ". Line "
              + line.number()
              + " is: "
              + TextEncoding.shown(proposals.encoding().decode(line.raw()))
              + (hex
                  ? ". If that is hexadecimal: " + proposals.advice().toRead(Dialect.RADIX, 16)
                  : ""),
          e);
    }
  }

  private Scorer scorer() {
    if (scorer == null) {
      List<Line> marked = withDateLines();
      judged =
          mayBeHeader == null || pattern != null
              ? marked
              : Stream.concat(Stream.of(mayBeHeader), marked.stream()).toList();
      Scorer tried = new Scorer(proposals, judged);
      if (mayBeHeader != null && pattern == null && !isHeader(mayBeHeader, tried.table())) {
        judged = marked;
        tried = new Scorer(proposals, judged);
      }
      scorer = tried;
    }
    return scorer;
  }

  /** The lines, with those marked that give the date of the next ones. One alone is a title. */
  private List<Line> withDateLines() {
    List<Line> marked = new ArrayList<>();
    dateLines.clear();
    int adjoining = 0;
    for (Line line : lines) {
      boolean dateOnly = date.parseWholeLine(line.bytes(), 0, line.length());
      adjoining +=
          dateOnly && !marked.isEmpty() && marked.get(marked.size() - 1).dateOnly() ? 1 : 0;
      marked.add(dateOnly ? line.asDate() : line);
      if (dateOnly) {
        dateLines.add(line);
      }
    }
    boolean many = 2 * adjoining > dateLines.size() - 1 && adjoining > 0;
    if (many || dateLines.size() < (arrival != Arrival.STORED && options.needsTimes() ? 1 : 2)) {
      dateLines.clear();
    }
    return many ? List.copyOf(lines) : marked;
  }

  /** Whether a port's first line is the header, perhaps with a row of units below it. */
  private boolean isHeader(Line first, Table table) {
    String text = first.raw();
    String name = table.columns().isEmpty() ? "" : table.columns().get(0).name();
    return table.row() instanceof DelimitedRow row
        && table.hasHeader()
        && table.preamble().get(0).equals(first)
        && lines.stream().noneMatch(line -> line.raw().endsWith(text))
        && (table.preamble().stream().skip(1).anyMatch(Line::hasContent)
            ? !name.isEmpty() && text.startsWith(name)
            : first.in(row).walkedWidth() == row.width()
                && text.matches("\\W*\\p{Alpha}.*|[\\xC3-\\xEF].*")
                && !text.matches("[,;|].*"));
  }

  private void refuseBinary() {
    long controls = lines.stream().mapToLong(Line::controls).sum();
    if (controls > 2
        && controls * 50 > lines.stream().mapToLong(Line::length).sum()
        && !options.midLine()) {
      throw new InputException(
          proposals.name()
              + ": this is binary data, not pcap, pcapng, delimited text, JSON Lines or gzip of them");
    }
  }
}
