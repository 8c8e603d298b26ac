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
    List<String> texts = lines.stream().filter(Line::hasContent).map(l -> l.raw().strip()).toList();
    return 2 * texts.stream().filter(JsonTables::opensObject).count() >= Math.max(1, texts.size());
  }

  /** How many lines hold an object, with or without something before it. */
  static long objectsIn(List<Line> lines) {
    return lines.stream()
        .filter(Line::hasContent)
        .map(line -> line.raw().strip())
        .filter(
            text -> opensObject(text) || (text.contains("{") && PREFIXED.matcher(text).lookingAt()))
        .count();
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
      for (Map<List<String>, List<Cell>> into : List.of(found, elements)) {
        if (into == found || line.raw().contains("[")) {
          line.in(row)
              .forEachValue(
                  into != found,
                  path -> {
                    if (into.size() < Table.MAX_COLUMNS
                        && String.join("", path).length() <= MAX_KEY) {
                      List<Cell> cells = into.computeIfAbsent(path, unused -> new ArrayList<>());
                      if (cells.size() < Math.min(lines.size(), MAX_CELLS / into.size())) {
                        cells.add(judge.cell(row));
                      }
                    }
                  });
        }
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
