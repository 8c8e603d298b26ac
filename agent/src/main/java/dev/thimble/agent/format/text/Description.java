package dev.thimble.agent.format.text;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.ForwardingReader;
import dev.thimble.agent.format.io.Advice;
import dev.thimble.agent.format.io.Dialect;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.io.TextEncoding;
import dev.thimble.agent.format.signal.BlockReader;
import dev.thimble.agent.format.text.column.Cell.Kind;
import dev.thimble.agent.format.text.column.Column;
import dev.thimble.agent.format.text.column.Names;
import dev.thimble.agent.format.text.column.Table;
import dev.thimble.agent.format.text.layout.Layout;
import dev.thimble.agent.format.text.layout.Roles;
import dev.thimble.agent.format.text.scan.Lines;
import dev.thimble.agent.format.text.syntax.Line;
import dev.thimble.agent.format.text.time.TimeColumns;
import dev.thimble.agent.support.Printable;
import dev.thimble.agent.support.settings.Settings;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How an input is read, in words.
 *
 * @param passed the lines that gave no event, by cause
 * @param flags arguments that give the same layout with no guess
 */
public record Description(
    String layout, List<Field> columns, String times, List<Passed> passed, List<String> flags) {
  private static final int FIRST_VALUES = 3;

  /** A column. Its name is its number if it has no other; its unit may be empty. */
  public record Field(String name, String role, String unit, List<String> first) {}

  /** Lines that were passed over for one cause, and the first of them. */
  public record Passed(String cause, long count, long line, String text) {}

  /** The lines that describe a live text, from what it has read so far; none for other sources. */
  public static List<String> linesOf(EventReader reader) {
    return ForwardingReader.unwrap(reader) instanceof TextReader text
        ? of(text, Map.of()).lines()
        : List.of();
  }

  private static Description of(EventReader reader) {
    EventShape shape = reader.shape();
    List<Field> columns =
        shape.columns().stream()
            .map(
                name ->
                    new Field(
                        name, "value", Objects.requireNonNullElse(shape.unit(), ""), List.of()))
            .toList();
    return new Description(
        reader instanceof BlockReader blocks
            ? "a signal: " + blocks.inWords()
            : "not text, so nothing is guessed",
        columns,
        shape.timed() ? "its own" : "none",
        List.of(),
        List.of());
  }

  /** Reads to the end, shows each event to the caller, and describes the whole. */
  public static Description read(EventReader reader, Runnable eachEvent) {
    Map<String, Passed> passed = new LinkedHashMap<>();
    if (reader instanceof TextReader text) {
      text.watch.onlyWarn();
      text.skipFaultyRows();
      text.tellOfPassedLines(
          cause ->
              count(passed, cause, passed.containsKey(cause) ? null : Line.of(text.lines), text));
    }
    while (reader.next()) {
      eachEvent.run();
    }
    return reader instanceof TextReader text ? of(text, passed) : of(reader);
  }

  private static void count(
      Map<String, Passed> passed, String cause, @Nullable Line line, TextReader reader) {
    Passed known = passed.get(cause);
    if (known != null) {
      passed.put(cause, new Passed(cause, known.count + 1, known.line, known.text));
    } else if (line != null) {
      passed.put(cause, new Passed(cause, 1, line.number(), shown(line.raw(), reader)));
    }
  }

  private static Description of(TextReader reader, Map<String, Passed> later) {
    Layout layout = reader.layout;
    Table table = layout.table();
    Map<String, Passed> passed = new LinkedHashMap<>();
    List<Integer> header = table.flags().get(Dialect.HEADER, List.of());
    table
        .preamble()
        .forEach(
            line ->
                count(
                    passed,
                    header.contains((int) line.number()) ? "the header" : "above the first row",
                    line,
                    reader));
    table.strays().forEach(line -> count(passed, "unlike the rows below", line, reader));
    passed.putAll(later);
    Roles roles = new Roles(table);
    List<Field> columns =
        IntStream.range(0, table.columns().size()).mapToObj(i -> field(reader, i, roles)).toList();
    ReadOptions given = reader.proposals.options();
    Settings flags = layout.flags(given);
    if (!reader.lines.isOneALine()) {
      // The elements of an array are read as the fields of a table, but are found as JSON.
      flags =
          flags
              .with(Dialect.SYNTAX, "json")
              .with(Dialect.DELIMITER, null)
              .with(Dialect.HEADER, null)
              .with(Dialect.FIRST_ROW, null);
    }
    TextEncoding encoding = reader.proposals.encoding();
    Dialect.DateOrder order = reader.times.order();
    flags =
        flags
            .with(Dialect.ENCODING, encoding.marked() ? null : encoding.charset())
            .with(Dialect.DATE_ORDER, order == null ? null : order.name().toLowerCase(Locale.ROOT));
    return new Description(
        syntaxOf(flags),
        columns,
        timesOf(reader),
        List.copyOf(passed.values()),
        Advice.arguments(flags));
  }

  private static String syntaxOf(Settings flags) {
    Dialect.Syntax syntax = flags.get(Dialect.SYNTAX);
    char delimiter = flags.get(Dialect.DELIMITER, ',');
    return syntax == null
        ? "lines that match the pattern"
        : switch (syntax) {
          case TABLE ->
              (delimiter == Lines.NO_DELIMITER
                      ? "one value a line"
                      : "a table, split at each " + Dialect.nameOf(delimiter))
                  + (flags.texts(Dialect.HEADER).contains("none")
                      ? ", with no header"
                      : ", with a header");
          case NAMED -> "named readings, as in name=value";
          case WORDS -> "numbers in sentences, each named by the words before it";
          case JSON -> "JSON";
        };
  }

  private static String timesOf(TextReader reader) {
    TimeColumns times = reader.layout.times();
    if (!reader.times.exist()) {
      return "none";
    }
    String columns =
        times.columns().stream().map(reader.layout::label).collect(Collectors.joining(", "));
    return (times.form() == TimeColumns.Form.ABOVE
            ? "dates on lines of their own"
            : "column " + columns)
        + (reader.times.zoned() ? ", in UTC" : ", with no zone");
  }

  private static Field field(TextReader reader, int index, Roles roles) {
    Layout layout = reader.layout;
    List<Column> all = layout.table().columns();
    Column column = all.get(index);
    boolean unitsFollow =
        layout.table().delimiter() != 0
            && index + 1 < all.size()
            && column.kind() == Kind.NUMBER
            && all.get(index + 1).holdsUnits();
    String unit =
        shown(
            unitsFollow ? all.get(index + 1).firstUnit().raw() : column.affixes().suffix(), reader);
    Matcher inName = Pattern.compile("[(\\[]([^()\\[\\]]+)[)\\]]$").matcher(column.name());
    String role =
        layout.values().contains(index)
            ? "value"
            : layout.keys().contains(index)
                ? "key"
                : layout.times().columns().contains(index)
                    ? "time"
                    : index == layout.weight()
                        ? "weight"
                        : index == layout.change()
                            ? "change"
                            : column.holdsUnits() ? "unit" : roles.of(index).label;
    return new Field(
        Names.label(all, index),
        role,
        unit.isEmpty() && inName.find() ? inName.group(1) : unit,
        column.cells().stream()
            .limit(FIRST_VALUES)
            .map(cell -> shown(cell.raw(), reader))
            .toList());
  }

  private static String shown(String raw, TextReader reader) {
    return TextEncoding.shown(reader.proposals.encoding().decode(raw));
  }

  /** The description as lines of text, fit for a terminal. */
  public List<String> lines() {
    List<String> lines = new ArrayList<>(List.of("layout   " + layout));
    int width =
        Math.min(40, columns.stream().mapToInt(column -> column.name.length()).max().orElse(0));
    for (Field column : columns) {
      lines.add(
          String.format(
                  "%-8s %-" + Math.max(1, width) + "s  %-12s %-6s %s",
                  lines.size() == 1 ? "columns" : "",
                  TextEncoding.shown(column.name),
                  column.role,
                  Printable.of(column.unit),
                  String.join(", ", column.first))
              .stripTrailing());
    }
    lines.add("times    " + times);
    for (Passed some : passed) {
      lines.add(
          String.format(
                  "passed   %s %s, %s; line %s: %s",
                  some.count, some.count == 1 ? "line" : "lines", some.cause, some.line, some.text)
              .stripTrailing());
    }
    lines.add(("flags    " + Advice.forShell(flags)).stripTrailing());
    return lines;
  }
}
