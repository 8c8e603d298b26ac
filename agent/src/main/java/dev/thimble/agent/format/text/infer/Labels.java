package dev.thimble.agent.format.text.infer;

import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.io.TextEncoding;
import dev.thimble.agent.format.text.column.Cell;
import dev.thimble.agent.format.text.column.Cell.Kind;
import dev.thimble.agent.format.text.column.Column;
import dev.thimble.agent.format.text.column.Names;
import dev.thimble.agent.format.text.column.Table;
import dev.thimble.agent.format.text.layout.Layout;
import dev.thimble.agent.format.text.layout.Roles;
import dev.thimble.agent.format.text.syntax.Line;
import dev.thimble.agent.format.text.syntax.NamedRow;
import dev.thimble.agent.format.text.syntax.Row;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Keeps quantities apart in a table that has one column of values and one that says what they are,
 * as InfluxDB's exports have. Each label becomes a column of its own.
 */
final class Labels {
  private static final int MAX_LABELS = 64;
  private static final int RATIO_OF_QUANTITIES = 50;
  private static final Pattern QUANTITY =
      Pattern.compile(
          "temp|hum|press|volt|current|power|energy|batt|co2|lux|light|wind|rain|moist|rssi|dist|level");

  private final Table table;
  private final Proposals proposals;
  private final Map<String, List<Cell>> cells = new LinkedHashMap<>();
  private final int values;
  private int labels;
  // Whether the format says that the labels name quantities.
  private final boolean sure;
  private int rows;
  private int changes;

  Labels(Table table, List<Line> lines, Proposals proposals) {
    this.table = table;
    this.proposals = proposals;
    List<Column> columns = table.columns();
    List<String> names =
        columns.stream().map(column -> column.name().toLowerCase(Locale.ROOT)).toList();
    boolean export = names.contains("_value") && names.contains("_field");
    boolean named = table.row() instanceof NamedRow;
    boolean words = columns.stream().anyMatch(column -> column.kind() == Kind.TEXT);
    values =
        export
            ? names.indexOf("_value")
            : words ? Math.max(0, new Roles(table).firstMeasurement()) : 0;
    labels =
        export ? names.indexOf("_field") : named ? names.indexOf(NamedTables.PREFIX) : values - 1;
    sure = export || (named && labels >= 0 && names.get(values).equals("value"));
    for (int i = labels;
        i >= 0 && !sure && !named && names.get(i).isEmpty() && columns.get(labels).distinct() < 2;
        i--) {
      // In a sentence, the word that varies need not be the last before the number.
      labels = columns.get(i).kind() == Kind.TEXT && columns.get(i).distinct() > 1 ? i : labels;
    }
    if (labels >= 0
        && columns.get(labels).kind() == Kind.TEXT
        && proposals.options().per().stream()
            .noneMatch(key -> Names.find(columns, key, proposals.name()) == labels)) {
      collect(lines);
    }
  }

  private void collect(List<Line> lines) {
    Cell.Judge judge = new Cell.Judge(proposals.options());
    String last = "";
    for (Line line : lines.subList(table.preamble().size(), lines.size())) {
      Row row = line.in(table.row());
      Cell value = line.hasContent() && row.find(values) ? judge.cell(row) : Cell.EMPTY;
      if (value.kind() == Kind.NUMBER && row.find(labels) && row.from < row.to) {
        String label = judge.cell(row).raw();
        cells.computeIfAbsent(label, unused -> new ArrayList<>()).add(value);
        changes += label.equals(last) ? 0 : 1;
        rows++;
        last = label;
      }
    }
  }

  /**
   * The table, with a column for each label if the default or a name that is asked for needs it.
   */
  Table split() {
    if (cells.isEmpty() || cells.size() > MAX_LABELS) {
      return table;
    }
    ReadOptions options = proposals.options();
    List<Column> columns = new ArrayList<>(table.columns());
    cells.forEach(
        (label, own) -> columns.add(part(proposals.encoding().decode(label), label, own)));
    boolean asked = false;
    for (String wanted : options.columns()) {
      if (Names.find(table.columns(), wanted, proposals.name()) < 0) {
        boolean known = Names.find(columns, wanted, proposals.name()) >= 0;
        if (!known && sure) {
          // An export has one field's rows after another's.
          columns.add(part(wanted, proposals.encoding().encode(wanted), List.of()));
        }
        asked |= known || sure;
      }
    }
    return asked || (options.column() == null && (sure || areQuantities()))
        ? table.withColumns(columns)
        : table;
  }

  /** The warning for a layout that reads the rows of several labels together, or null. */
  @Nullable String pooled(Layout layout) {
    long recurring = cells.values().stream().filter(own -> own.size() > 1).count();
    boolean bare =
        table.row() instanceof NamedRow
            ? cells.keySet().stream().allMatch(label -> label.matches("[\\w/.-]+"))
            : 2 * changes > rows || isUnnamed();
    if (cells.size() < 2
        || layout.value() != values
        || !layout.keys().isEmpty()
        || !(sure || areQuantities() || (bare && recurring > 1 && 2 * recurring > cells.size()))) {
      return null;
    }
    List<String> shown =
        cells.keySet().stream()
            .limit(2)
            .map(proposals.encoding()::decode)
            .map(TextEncoding::shown)
            .toList();
    return "the rows of \""
        + shown.get(0)
        + "\" and \""
        + shown.get(1)
        + "\" are read together; --per "
        + layout.label(labels)
        + " keeps them apart: "
        + proposals.advice().toRead(ReadOptions.PER, Names.pin(table.columns(), labels));
  }

  private boolean isUnnamed() {
    return labels >= 0 && table.columns().get(labels).name().isEmpty();
  }

  private Column part(String name, String raw, List<Cell> own) {
    return new Column(
        name,
        name.substring(name.lastIndexOf('/') + 1),
        own,
        own.isEmpty() ? Kind.MISSING : Kind.NUMBER,
        new Column.Part(values, labels, raw),
        own.size() == 1 && rows > 2 * cells.size());
  }

  /** Whether the labels name different quantities, unlike "shed" and "attic". */
  private boolean areQuantities() {
    Set<String> quantities = new HashSet<>();
    for (String label : cells.keySet()) {
      QUANTITY
          .matcher(label.toLowerCase(Locale.ROOT))
          .results()
          .limit(1)
          .forEach(found -> quantities.add(found.group()));
    }
    DoubleSummaryStatistics sizes =
        cells.values().stream()
            .filter(own -> own.size() > 1)
            .mapToDouble(
                own -> own.stream().mapToDouble(cell -> Math.abs(cell.number())).max().orElse(0))
            .filter(size -> size > 0)
            .summaryStatistics();
    return quantities.size() > 1
        || (isUnnamed()
            && sizes.getCount() > 2
            && sizes.getMax() > RATIO_OF_QUANTITIES * sizes.getMin());
  }
}
