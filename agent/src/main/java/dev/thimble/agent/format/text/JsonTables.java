package dev.thimble.agent.format.text;

import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.support.InputException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the keys of JSON Lines in the first records. A nested key is named as {@code a.b}. */
final class JsonTables {
  private static final Pattern ESCAPE = Pattern.compile("\\\\(?:u(\\p{XDigit}{4})|([\"/\\\\]))");
  private static final Pattern ARRAY =
      Pattern.compile("\\[\\s*(?:[\\[{\"].*|[-\\d\\s.,eE]*\\],?)?");
  private static final int MAX_KEY = 1024;
  private static final int MAX_CELLS = 2 * Table.MAX_COLUMNS;

  private JsonTables() {}

  /** Whether the lines are JSON of some kind. The first may be a banner, or half a record. */
  static boolean recognizes(List<Line> lines) {
    List<String> texts = lines.stream().filter(Line::hasContent).map(l -> l.raw().strip()).toList();
    return (!texts.isEmpty() && (texts.get(0).equals("{") || ARRAY.matcher(texts.get(0)).matches()))
        || 2 * texts.stream().filter(JsonTables::opensObject).count() >= Math.max(1, texts.size());
  }

  static boolean holdsObject(List<Line> lines) {
    return lines.stream().anyMatch(line -> opensObject(line.raw().strip()));
  }

  private static boolean opensObject(String text) {
    return text.startsWith("{") && text.substring(1).stripLeading().startsWith("\"");
  }

  /** Adds a column for each of {@code later}, keys that no record has shown yet. */
  static Table judge(
      List<Line> lines,
      ReadOptions options,
      TextEncoding encoding,
      String name,
      List<String> later) {
    JsonRow row = new JsonRow();
    Cell.Judge judge = new Cell.Judge(options.missing());
    Map<List<String>, List<Cell>> found = new LinkedHashMap<>();
    for (Line line : lines) {
      line.in(row)
          .forEachValue(
              path -> {
                if (found.size() < Table.MAX_COLUMNS && String.join("", path).length() <= MAX_KEY) {
                  List<Cell> cells = found.computeIfAbsent(path, unused -> new ArrayList<>());
                  if (cells.size() < Math.min(lines.size(), MAX_CELLS / found.size())) {
                    cells.add(judge.cell(row));
                  }
                }
              });
    }
    if (found.isEmpty() && !holdsObject(lines)) {
      throw new InputException(
          name + ": this JSON is not one object a line; convert it, for example with jq -c '.[]'");
    }
    List<Column> columns = new ArrayList<>();
    found.forEach(
        (path, cells) -> {
          row.addColumn(path);
          columns.add(Column.of(unescape(encoding.decode(String.join(".", path))), cells));
        });
    for (String key : later) {
      String raw = new String(key.getBytes(StandardCharsets.UTF_8), StandardCharsets.ISO_8859_1);
      row.addColumn(List.of(raw.split("\\.", -1)));
      columns.add(Column.of(key, List.of()));
    }
    return new Table(row, columns, List.of(), '\0', !found.isEmpty());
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
