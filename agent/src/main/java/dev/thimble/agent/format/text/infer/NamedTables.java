package dev.thimble.agent.format.text.infer;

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
import dev.thimble.agent.format.text.syntax.WordSet;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;

/** Finds the named readings of free text in its first lines. */
final class NamedTables {
  /** The column of the words before the first name, such as the line protocol's measurement. */
  static final String PREFIX = "prefix";

  private static final int MAX_NAMES = 1024;
  private static final int MAX_CELLS = 1 << 15;
  private static final int NAMES_THAT_HOLD_A_COUNTER = 17;
  private static final Pattern BLANKS = Pattern.compile("[\\x00-\\x20]+");

  private static final long MILLISECONDS = WordSet.pack("ms");

  private final NamedRow row;
  private final TextEncoding encoding;
  private final Map<String, Found> found = new LinkedHashMap<>();
  private final List<Cell> stamps = new ArrayList<>();
  private final List<Cell> prefixes = new ArrayList<>();
  private final Map<String, Integer> openers = new HashMap<>();
  private int cells;
  private int linesWithReadings;

  private record Found(String name, List<Cell> cells, List<Long> units) {}

  private NamedTables(
      List<Line> lines, ReadOptions options, TextEncoding encoding, boolean numbersInNames) {
    this.encoding = encoding;
    String key = Objects.requireNonNullElse(options.per(), "");
    row = new NamedRow(new Pairs(numbersInNames, key.getBytes(StandardCharsets.UTF_8)));
    Cell.Judge judge = new Cell.Judge(options.missing());
    for (Line line : lines) {
      if (line.hasContent()) {
        collect(line.in(row).pairs(), judge);
      }
    }
  }

  static NamedTables of(List<Line> lines, ReadOptions options, TextEncoding encoding) {
    NamedTables tables = new NamedTables(lines, options, encoding, true);
    // In "Reading 17: 21.5" the number is no part of the name, as it never comes again.
    long lone =
        tables.found.values().stream()
            .filter(f -> f.cells.size() == 1 && f.name.matches(".* #?\\d.*"))
            .count();
    return lone >= NAMES_THAT_HOLD_A_COUNTER
            && 4 * lone >= tables.linesWithReadings
            && lone <= tables.linesWithReadings
        ? new NamedTables(lines, options, encoding, false)
        : tables;
  }

  private void collect(Pairs pairs, Cell.Judge judge) {
    boolean opens = true;
    for (int pair = 0; pair < pairs.count && cells < MAX_CELLS; pair++, cells++) {
      int length = pairs.nameTo[pair] - pairs.nameFrom[pair];
      String raw = new String(row.bytes, pairs.nameFrom[pair], length, StandardCharsets.ISO_8859_1);
      String name = BLANKS.matcher(raw).replaceAll(" ");
      String folded =
          name.length() > 1 && Names.isAscii(name) ? name.toLowerCase(Locale.ROOT) : name;
      if (found.size() < MAX_NAMES || found.containsKey(folded)) {
        Found column =
            found.computeIfAbsent(
                folded, unused -> new Found(name, new ArrayList<>(), new ArrayList<>()));
        row.take(pairs.valueFrom[pair], pairs.valueTo[pair]);
        Cell cell = judge.cell(row);
        long unit = pairs.units[pair];
        column.cells.add(unit == MILLISECONDS ? cell.withUnit("ms") : cell);
        if (unit != Pairs.TEXT) {
          column.units.add(unit);
          if (opens && !Names.isTime(name)) {
            row.commonest = Math.max(row.commonest, openers.merge(folded, 1, Integer::sum));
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

  int linesWithReadings() {
    return linesWithReadings;
  }

  /** Adds a column for each of {@code later}, names that no line has shown yet. */
  Table table(List<String> later) {
    List<Column> columns = new ArrayList<>();
    for (Found named : found.values()) {
      String name = encoding.decode(named.name).replaceAll("\\\\([ ,=])", "$1");
      boolean heading = named.cells.stream().allMatch(Cell.EMPTY::equals);
      Column column =
          heading ? new Column(name, "", List.of(), Kind.TEXT, null) : Column.of(name, named.cells);
      row.addColumn(named.name, column.kind() == Kind.TEXT ? Pairs.TEXT : usualUnit(named.units));
      String words = name.replaceFirst(" ?[(\\[].*", "");
      columns.add(column.named(name, words.substring(words.lastIndexOf(' ') + 1)));
    }
    if (2 * stamps.size() > linesWithReadings) {
      row.addStampColumn();
      columns.add(Column.of(Names.unused(columns, "timestamp"), stamps));
    }
    if (2 * prefixes.size() > linesWithReadings) {
      row.addPrefixColumn();
      columns.add(
          new Column(Names.unused(columns, PREFIX), "measurement", prefixes, Kind.TEXT, null));
    }
    for (String name : later) {
      row.addColumn(encoding.encode(name), NamedRow.ANY_UNIT);
      columns.add(Column.of(name, List.of()));
    }
    return Table.keyed(row, columns, linesWithReadings > 0);
  }

  /** The first unit, unless another is twice as common. */
  private static long usualUnit(List<Long> units) {
    Map<Long, Integer> counts = new LinkedHashMap<>();
    units.forEach(unit -> counts.merge(unit, 1, Integer::sum));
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
