package dev.thimble.agent.format.text.infer;

import dev.thimble.agent.format.io.Dialect;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.io.TextEncoding;
import dev.thimble.agent.format.text.column.Cell;
import dev.thimble.agent.format.text.column.Cell.Kind;
import dev.thimble.agent.format.text.column.Column;
import dev.thimble.agent.format.text.column.Names;
import dev.thimble.agent.format.text.column.Table;
import dev.thimble.agent.format.text.syntax.Line;
import dev.thimble.agent.format.text.syntax.NamedRow;
import dev.thimble.agent.format.text.syntax.Pairs;
import dev.thimble.agent.format.text.syntax.Phrases;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the named readings of free text in its first lines. */
final class NamedTables {
  /** The column of the words before the first name, such as the line protocol's measurement. */
  static final String PREFIX = "prefix";

  private static final int MAX_NAMES = 1024;
  private static final int MAX_CELLS = 1 << 15;
  private static final int NAMES_THAT_HOLD_A_COUNTER = 17;
  private static final Pattern BLANKS = Pattern.compile("[\\x00-\\x20]+");

  private static final Pattern UNIT = Pattern.compile("(?:/\\d+)?[ \\t]*\\*?([^ \\t,;|)]{1,12})");
  private static final Pattern ADDRESS = Pattern.compile("0x\\p{XDigit}{8}");

  private final Dialect.Syntax syntax;
  private final NamedRow row;
  private final TextEncoding encoding;
  private final Map<String, Found> found = new LinkedHashMap<>();
  private final List<Cell> stamps = new ArrayList<>();
  private final List<Cell> prefixes = new ArrayList<>();

  private final boolean keyed;
  private int cells;
  private int linesWithReadings;

  /** What the lines show of one name. */
  private static final class Found {
    final String name;
    final List<Cell> cells = new ArrayList<>();
    final List<Long> units = new ArrayList<>();
    final long firstLine;
    long lastLine;
    int linesOpened;
    boolean alwaysBesideAddress = true;

    Found(String name, long firstLine) {
      this.name = name;
      this.firstLine = firstLine;
    }
  }

  private NamedTables(
      Dialect.Syntax syntax,
      List<Line> lines,
      ReadOptions options,
      TextEncoding encoding,
      boolean numbersInNames) {
    this.syntax = syntax;
    keyed = !options.per().isEmpty();
    this.encoding = encoding;
    boolean hex = options.dialect().hexadecimal();
    byte[][] keys = new byte[options.per().size()][];
    for (int i = 0; i < keys.length; i++) {
      keys[i] = options.per().get(i).getBytes(StandardCharsets.UTF_8);
    }
    row =
        new NamedRow(
            syntax == Dialect.Syntax.WORDS
                ? new Phrases(hex)
                : new Pairs(numbersInNames, hex, keys));
    Cell.Judge judge = new Cell.Judge(options);
    for (Line line : lines) {
      if (line.hasContent()) {
        collect(line, judge);
      }
    }
  }

  static NamedTables of(
      Dialect.Syntax syntax, List<Line> lines, ReadOptions options, TextEncoding encoding) {
    NamedTables tables = new NamedTables(syntax, lines, options, encoding, true);
    // In "Reading 17: 21.5" the number is no part of the name, as it never comes again.
    long lone =
        tables.found.values().stream()
            .filter(f -> f.cells.size() == 1 && f.name.matches(".* #?\\d.*"))
            .count();
    return lone >= NAMES_THAT_HOLD_A_COUNTER
            && 4 * lone >= tables.linesWithReadings
            && lone <= tables.linesWithReadings
        ? new NamedTables(syntax, lines, options, encoding, false)
        : tables;
  }

  private void collect(Line line, Cell.Judge judge) {
    Pairs pairs = line.in(row).pairs();
    String text = line.raw();
    boolean addresses = text.contains("0x") && ADDRESS.matcher(text).find();
    boolean opens = true;
    for (int pair = 0; pair < pairs.count && cells < MAX_CELLS; pair++, cells++) {
      String name =
          BLANKS.matcher(text.substring(pairs.nameFrom[pair], pairs.nameTo[pair])).replaceAll(" ");
      String folded =
          name.length() > 1 && Names.isAscii(name) ? name.toLowerCase(Locale.ROOT) : name;
      if ((found.size() < MAX_NAMES || found.containsKey(folded))
          && !(addresses
              && pairs.units[pair] == Pairs.TEXT
              && text.startsWith("0x", pairs.valueFrom[pair])
              && !keyed)) {
        Found column = found.computeIfAbsent(folded, unused -> new Found(name, line.number()));
        row.take(pairs.valueFrom[pair], pairs.valueTo[pair]);
        Cell cell = judge.cell(row);
        long unit = pairs.units[pair];
        Matcher shown = UNIT.matcher(text).region(pairs.valueTo[pair], text.length());
        column.cells.add(
            unit != 0 && unit != Pairs.TEXT && shown.lookingAt()
                ? cell.withUnit(shown.group(1))
                : cell);
        column.lastLine = line.number();
        column.alwaysBesideAddress &= addresses;
        if (unit != Pairs.TEXT) {
          column.units.add(unit);
          if (opens && !Names.isTime(name)) {
            column.linesOpened++;
            opens = false;
          }
        }
      }
    }
    if (pairs.holdsNumber) {
      linesWithReadings++;
      if (row.findStamp()) {
        stamps.add(judge.cell(row));
      }
      if (row.findPrefix()) {
        prefixes.add(judge.cell(row));
      }
    }
  }

  /** What a board prints as it starts is named as a reading is, but is rare or is soon over. */
  private boolean isSetting(Found named, Column column, Found commonest) {
    int count = named.cells.size();
    int most = commonest.linesOpened;
    boolean plain = column.isWhole() && !named.cells.get(0).hasAffixes();
    // Any number in a sentence has words before it, so one that is fixed or is a long stamp says
    // little.
    boolean filler =
        syntax == Dialect.Syntax.WORDS
            && ((plain && column.distinct() == 1)
                || (column.isWhole() && column.isWithin(1e9, Double.MAX_VALUE)));
    return 8 * count < most
        || (count == 1 && most > 1)
        || (named.lastLine < commonest.firstLine && (plain || 2 * count < most))
        || (plain && named.alwaysBesideAddress)
        || filler;
  }

  /** Adds a column for each of {@code later}, names that no line has shown yet. */
  Table table(List<String> later) {
    List<Column> columns = new ArrayList<>();
    Found commonest = new Found("", 0);
    for (Found named : found.values()) {
      commonest = named.linesOpened > commonest.linesOpened ? named : commonest;
    }
    for (Found named : found.values()) {
      String name = encoding.decode(named.name).replaceAll("\\\\([ ,=])", "$1");
      boolean heading = named.cells.stream().allMatch(Cell.EMPTY::equals);
      Column column = heading ? Column.ofText(name, List.of()) : Column.of(name, named.cells);
      row.addColumn(
          named.name,
          column.kind() == Kind.TEXT ? Pairs.TEXT : usualUnit(named.units),
          8 * named.cells.size() > commonest.linesOpened && named.cells.size() > 1
              || commonest.linesOpened < 3);
      String words = name.replaceFirst(" ?[(\\[].*", "");
      columns.add(
          column
              .named(name, words.substring(words.lastIndexOf(' ') + 1))
              .seldom(
                  isSetting(named, column, commonest)
                      && !(column.kind() == Kind.DATE && named.cells.size() > 1)));
    }
    if (2 * stamps.size() > linesWithReadings) {
      row.addStampColumn();
      columns.add(Column.of(Names.unused(columns, "timestamp"), stamps));
    }
    if (2 * prefixes.size() > linesWithReadings) {
      row.addPrefixColumn();
      columns.add(Column.ofText("", prefixes).named(Names.unused(columns, PREFIX), "measurement"));
    }
    for (String name : later) {
      row.addColumn(encoding.encode(name), NamedRow.ANY_UNIT, true);
      columns.add(Column.of(name, List.of()));
    }
    return Table.keyed(syntax, row, columns, linesWithReadings > 0);
  }

  /** The first unit, unless another is twice as common. */
  private static long usualUnit(List<Long> units) {
    Map<Long, Integer> counts = new LinkedHashMap<>();
    for (Long unit : units) {
      counts.put(unit, counts.getOrDefault(unit, 0) + 1);
    }
    long usual = NamedRow.ANY_UNIT;
    int most = 0;
    for (Map.Entry<Long, Integer> count : counts.entrySet()) {
      if (count.getValue() >= 2 * most) {
        usual = count.getKey();
        most = count.getValue();
      }
    }
    return usual;
  }
}
