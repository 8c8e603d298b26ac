package dev.thimble.agent.format.text.infer;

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
import dev.thimble.agent.format.text.syntax.Line;
import dev.thimble.agent.format.text.syntax.NamedRow;
import dev.thimble.agent.format.text.syntax.Row;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Keeps quantities apart in a table that has one column of values and one that says what they are,
 * as InfluxDB's exports have. Each label becomes a column of its own.
 */
final class Labels {
  private static final int MAX_LABELS = 64;
  private static final Pattern QUANTITY =
      Pattern.compile(
          "temp|hum|press|volt|current|power|energy|batt|co2|lux|light|wind|rain|moist|rssi|dist|level");

  private final Table table;
  private final int labels;
  private final int values;
  private final Map<String, List<Cell>> cells = new LinkedHashMap<>();

  private Labels(Table table, int labels, int values, List<Line> lines, ReadOptions options) {
    this.table = table;
    this.labels = labels;
    this.values = values;
    Cell.Judge judge = new Cell.Judge(options.missing());
    for (Line line : lines.subList(table.preamble().size(), lines.size())) {
      Row row = line.in(table.row());
      Cell value = line.hasContent() && row.find(values) ? judge.cell(row) : Cell.EMPTY;
      if (value.kind() == Kind.NUMBER && row.find(labels) && row.from < row.to) {
        cells.computeIfAbsent(judge.cell(row).raw(), unused -> new ArrayList<>()).add(value);
      }
    }
  }

  /**
   * The table, with a column for each label if the default or a name that is asked for needs it.
   */
  static Table split(
      Table table, List<Line> lines, ReadOptions options, TextEncoding encoding, String name) {
    List<Column> columns = table.columns();
    List<String> names =
        columns.stream().map(column -> column.name().toLowerCase(Locale.ROOT)).toList();
    int values = names.indexOf("_value");
    int labels = values < 0 ? -1 : names.indexOf("_field");
    boolean sure = labels >= 0;
    if (!sure) {
      Measurements measurements = new Measurements(table);
      values =
          IntStream.range(0, columns.size())
              .filter(i -> measurements.rank(i) == Rank.MEASUREMENT)
              .findFirst()
              .orElse(0);
      labels = table.row() instanceof NamedRow ? names.indexOf(NamedTables.PREFIX) : values - 1;
      sure =
          table.row() instanceof NamedRow && !names.isEmpty() && names.get(values).equals("value");
    }
    String per = options.per();
    if (labels < 0
        || columns.get(labels).kind() != Kind.TEXT
        || (per != null && Names.find(columns, per, name) == labels)) {
      return table;
    }
    return new Labels(table, labels, values, lines, options).split(sure, options, encoding, name);
  }

  private Table split(boolean sure, ReadOptions options, TextEncoding encoding, String name) {
    if (cells.isEmpty() || cells.size() > MAX_LABELS) {
      return table;
    }
    List<Column> columns = new ArrayList<>(table.columns());
    cells.forEach((label, own) -> columns.add(part(encoding.decode(label), label, own)));
    boolean asked = false;
    for (String wanted : options.columns()) {
      if (Names.find(table.columns(), wanted, name) < 0) {
        boolean known = Names.find(columns, wanted, name) >= 0;
        if (!known && sure) {
          // An export has one field's rows after another's.
          columns.add(part(wanted, encoding.encode(wanted), List.of()));
        }
        asked |= known || sure;
      }
    }
    boolean differ = cells.size() > 1 && (sure || areQuantities());
    if (asked || (options.column() == null && (sure || differ))) {
      return table.withColumns(columns);
    }
    boolean recur = cells.size() > 1 && cells.values().stream().allMatch(own -> own.size() > 1);
    boolean bare =
        table.row() instanceof NamedRow
            ? cells.keySet().stream().allMatch(label -> label.matches("[\\w/.-]+"))
            : table.columns().get(labels).name().isEmpty();
    boolean read =
        options.column() == null || Names.find(table.columns(), options.column(), name) == values;
    if (read && options.per() == null && (differ || (recur && bare))) {
      List<String> shown =
          cells.keySet().stream().limit(2).map(encoding::decode).map(TextEncoding::shown).toList();
      new Notices(options.quiet())
          .warn(
              name
                  + ": the rows of \""
                  + shown.get(0)
                  + "\" and \""
                  + shown.get(1)
                  + "\" are read together; --per "
                  + TextEncoding.shown(Names.label(table.columns(), labels))
                  + " keeps them apart");
    }
    return table;
  }

  private Column part(String name, String raw, List<Cell> own) {
    return new Column(
        name,
        name.substring(name.lastIndexOf('/') + 1),
        own,
        own.isEmpty() ? Kind.MISSING : Kind.NUMBER,
        new Column.Part(values, labels, raw));
  }

  /** Whether two labels name different quantities, unlike "shed" and "attic". */
  private boolean areQuantities() {
    Set<String> quantities = new HashSet<>();
    for (String label : cells.keySet()) {
      Matcher quantity = QUANTITY.matcher(label.toLowerCase(Locale.ROOT));
      if (quantity.find()) {
        quantities.add(quantity.group());
      }
    }
    return quantities.size() > 1;
  }
}
