package dev.thimble.agent.format.text.infer;

import dev.thimble.agent.format.io.Dialect;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.io.TextEncoding;
import dev.thimble.agent.format.text.column.Cell;
import dev.thimble.agent.format.text.column.Column;
import dev.thimble.agent.format.text.column.Names;
import dev.thimble.agent.format.text.column.Table;
import dev.thimble.agent.format.text.syntax.JsonRow;
import dev.thimble.agent.format.text.syntax.Line;
import dev.thimble.agent.format.text.syntax.Row;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the keys of JSON Lines in the first records. A nested key is named as {@code a.b}. */
final class JsonTables {
  private static final Pattern ESCAPE = Pattern.compile("\\\\(?:u(\\p{XDigit}{4})|([\"/\\\\]))");
  private static final Pattern PREFIXED = Pattern.compile("[^{\"]++\\{\\s*+\"[^\"]++\"\\s*+:");
  private static final int MAX_KEY = 1024;
  private static final int MAX_CELLS = 2 * Table.MAX_COLUMNS;

  private JsonTables() {}

  /** Whether the lines are JSON objects. The first may be a banner, or half a record. */
  static boolean recognizes(List<Line> lines) {
    int content = 0;
    int objects = 0;
    for (Line line : lines) {
      boolean object = line.bytes()[0] == '{' && line.bytes()[1] == '"';
      if (object || line.hasContent()) {
        content++;
        objects += object || opensObject(line.raw().strip()) ? 1 : 0;
      }
    }
    return 2 * objects >= Math.max(1, content);
  }

  /** How many lines hold an object, with or without something before it. */
  static long objectsIn(List<Line> lines) {
    long count = 0;
    for (Line line : lines) {
      String text = line.raw().strip();
      count +=
          text.contains("{")
                  && line.hasContent()
                  && (opensObject(text) || PREFIXED.matcher(text).lookingAt())
              ? 1
              : 0;
    }
    return count;
  }

  private static boolean opensObject(String text) {
    return text.startsWith("{") && text.substring(1).stripLeading().startsWith("\"");
  }

  /** Adds a column for each of {@code later}, keys that no record has shown yet. */
  static Table judge(
      List<Line> lines, ReadOptions options, TextEncoding encoding, List<String> later) {
    boolean prefixed = !recognizes(lines) && objectsIn(lines) > 0;
    JsonRow row = new JsonRow(prefixed);
    List<Cell> stamps = new ArrayList<>();
    List<Cell> topics = new ArrayList<>();
    Cell.Judge judge = new Cell.Judge(options);
    Map<List<String>, List<Cell>> found = new LinkedHashMap<>();
    Map<List<String>, List<Cell>> elements = new LinkedHashMap<>();
    for (Line line : lines) {
      line.in(row).forEachValue(false, path -> note(found, path, row, judge, lines.size()));
      if (line.raw().contains("[")) {
        row.forEachValue(true, path -> note(elements, path, row, judge, lines.size()));
      }
      if (prefixed && objectsIn(List.of(line)) > 0) {
        if (row.findStamp()) {
          stamps.add(judge.cell(row));
        }
        if (row.findTopic()) {
          topics.add(judge.cell(row));
        }
      }
    }
    List<Column> columns = new ArrayList<>();
    found.forEach(
        (path, cells) -> {
          row.addColumn(path);
          columns.add(Column.of(unescape(encoding.decode(String.join(".", path))), cells));
        });
    if (!stamps.isEmpty()) {
      row.addStampColumn();
      columns.add(Column.of(Names.unused(columns, "timestamp"), stamps));
    }
    if (!topics.isEmpty()) {
      row.addTopicColumn();
      columns.add(Column.ofText(Names.unused(columns, "topic"), topics));
    }
    // Elements come last and are no default, so that a list that is added moves no column.
    elements.forEach(
        (path, cells) -> {
          row.addColumn(path);
          String name = unescape(encoding.decode(String.join(".", path)));
          String alias = name.replaceFirst("^(?:[^.]*\\.)*?([^.]*\\.\\d+(?:\\..*)?)$", "$1");
          columns.add(Column.of(name, cells).named(name, alias).seldom(true));
        });
    for (String key : later) {
      row.addColumn(List.of(encoding.encode(key).split("\\.", -1)));
      columns.add(Column.of(key, List.of()));
    }
    return Table.keyed(Dialect.Syntax.JSON, row, columns, !found.isEmpty() || !elements.isEmpty());
  }

  private static void note(
      Map<List<String>, List<Cell>> into, List<String> path, Row row, Cell.Judge judge, int most) {
    if (into.size() < Table.MAX_COLUMNS && String.join("", path).length() <= MAX_KEY) {
      List<Cell> cells = into.computeIfAbsent(path, unused -> new ArrayList<>());
      if (cells.size() < Math.min(most, MAX_CELLS / into.size())) {
        cells.add(judge.cell(row));
      }
    }
  }

  private static String unescape(String key) {
    return ESCAPE
        .matcher(key)
        .replaceAll(
            escape ->
                Matcher.quoteReplacement(
                    escape.group(1) == null
                        ? escape.group(2)
                        : Character.toString(Integer.parseInt(escape.group(1), 16))));
  }
}
