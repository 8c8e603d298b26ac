package dev.thimble.agent.format.text.syntax;

import dev.thimble.agent.format.io.Bytes;
import dev.thimble.agent.format.number.Words;
import dev.thimble.agent.format.text.scan.Lines;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A record that is one JSON object, perhaps after a time or a topic. A column is a path of keys,
 * compared as they are written.
 */
public final class JsonRow extends Row {
  private static final int MAX_DEPTH = 8;
  private static final String[] NULL = {"null"};
  private static final long QUOTE = Bytes.repeat('"');

  private final List<byte[][]> paths = new ArrayList<>();
  private final boolean prefixed;
  private final Stamp stamp = new Stamp();
  private int stampColumn = -1;
  private int keyFrom;
  private int keyTo;

  public JsonRow(boolean prefixed) {
    this.prefixed = prefixed;
  }

  public void addStampColumn() {
    stampColumn = paths.size();
    addColumn(List.of());
  }

  public void addTopicColumn() {
    addColumn(List.of());
  }

  public boolean findStamp() {
    return stamp.find(this, opening());
  }

  public boolean findTopic() {
    return stamp.findPrefix(this, opening());
  }

  /** Where the object should start. A quote before it shows the rest of one that was cut. */
  private int opening() {
    int at = pastBlanks(start);
    while (prefixed && at < end && bytes[at] != '{' && bytes[at] != '"') {
      at++;
    }
    return at;
  }

  /** Adds a column. Each char of a key stands for one byte. */
  public void addColumn(List<String> keys) {
    paths.add(
        keys.stream().map(key -> key.getBytes(StandardCharsets.ISO_8859_1)).toArray(byte[][]::new));
  }

  /** Leaves out the comma after an array's element, so that what is written is JSON Lines. */
  @Override
  public void point(Lines lines) {
    super.point(lines);
    if (end - start > 1 && bytes[end - 1] == ',' && bytes[end - 2] == '}') {
      end--;
    }
  }

  @Override
  public boolean find(int column) {
    byte[][] path = paths.get(column);
    if (path.length == 0) {
      return column == stampColumn ? findStamp() : findTopic();
    }
    int at = opening();
    for (byte[] key : path) {
      at = at < end && bytes[at] == '{' ? valueAfter(at) : end;
      while (at < end && !Arrays.equals(bytes, keyFrom, keyTo, key, 0, key.length)) {
        at = nextValue(at);
      }
    }
    int stop = pastValue(at);
    return stop < end && take(at, stop);
  }

  @Override
  public boolean holdsKey() {
    return from < to
        && (from == start || bytes[from - 1] == '"' || Words.indexIn(NULL, bytes, from, to) < 0);
  }

  @Override
  int unescape(int at) {
    int letter = bytes[at] == '\\' && at + 1 < to ? "\"\\/bfnrt".indexOf(bytes[at + 1]) : -1;
    if (letter >= 0) {
      return escape("\"\\/\b\f\n\r\t".charAt(letter), 2);
    }
    int unit = codeUnit(at);
    int low = unit >= 0 && Character.isHighSurrogate((char) unit) ? codeUnit(at + 6) : -1;
    if (low >= 0 && Character.isLowSurrogate((char) low)) {
      return escape(Character.toCodePoint((char) unit, (char) low), 12);
    }
    return unit < 0 ? 0 : escape(unit, 6);
  }

  /** Negative unless a backslash, a u and four hex digits stand here. */
  private int codeUnit(int at) {
    int unit = at + 6 <= to && bytes[at] == '\\' && bytes[at + 1] == 'u' ? 0 : -1;
    for (int i = 2; i < 6 && unit >= 0; i++) {
      unit = unit << 4 | Character.digit(bytes[at + i], 16);
    }
    return unit;
  }

  /** Calls back with the path of each plain value, while the row points at that value. */
  public void forEachValue(Consumer<List<String>> action) {
    visit(opening(), List.of(), action);
  }

  private void visit(int open, List<String> parent, Consumer<List<String>> action) {
    if (open >= end || bytes[open] != '{' || parent.size() == MAX_DEPTH) {
      return;
    }
    for (int at = valueAfter(open); at < end; at = nextValue(at)) {
      List<String> path = new ArrayList<>(parent);
      path.add(new String(bytes, keyFrom, keyTo - keyFrom, StandardCharsets.ISO_8859_1));
      if (bytes[at] == '{') {
        visit(at, path, action);
      } else if (bytes[at] != '[' && take(at, pastValue(at))) {
        action.accept(path);
      }
    }
  }

  /** The start of the next member's value, or the record's end. */
  private int nextValue(int value) {
    int at = pastBlanks(pastValue(value));
    return at < end && bytes[at] == ',' ? valueAfter(at) : end;
  }

  /** Reads the key after a brace or a comma. Returns its value's start, or the record's end. */
  private int valueAfter(int mark) {
    int at = pastBlanks(mark + 1);
    if (at >= end || bytes[at] != '"') {
      return end;
    }
    keyFrom = at + 1;
    at = pastString(at);
    keyTo = at - 1;
    at = pastBlanks(at);
    return at < end && bytes[at] == ':' ? pastBlanks(at + 1) : end;
  }

  /** The index after a value; beyond the record's end if a bracket is left open. */
  private int pastValue(int value) {
    if (value < end && bytes[value] == '"') {
      return pastString(value);
    }
    int depth = 0;
    int at = value;
    while (at < end) {
      byte c = bytes[at];
      if (c == '"') {
        at = pastString(at);
        continue;
      }
      if (c == '{' || c == '[') {
        depth++;
      } else if (depth == 0 && (c == ',' || c == '}')) {
        return at;
      } else if ((c == '}' || c == ']') && --depth == 0) {
        return at + 1;
      }
      at++;
    }
    return end + 1;
  }

  private int pastString(int open) {
    int at = open;
    boolean escaped;
    do {
      at = Bytes.indexOf(bytes, at + 1, end, QUOTE);
      escaped = false;
      for (int back = at - 1; bytes[back] == '\\'; back--) {
        escaped = !escaped;
      }
    } while (escaped && at < end);
    return Math.min(at + 1, end);
  }

  @Override
  public @Nullable String flaw(Lines lines) {
    int first = opening();
    if (first == end || bytes[first] != '{') {
      return "not a JSON object";
    }
    int last = end - 1;
    while (isBlank(bytes[last]) || bytes[last] == ',' || (prefixed && bytes[last] == '\'')) {
      last--;
    }
    int stop = pastValue(first);
    if (stop > end) {
      return CUT_OFF;
    }
    return stop > last || bytes[pastBlanks(stop)] == ']' ? null : "more follows the JSON object";
  }

  /** The brackets of an array with one object a line count as empty lines. */
  @Override
  public boolean isEmpty() {
    int at = pastBlanks(start);
    return at == end || ((bytes[at] == '[' || bytes[at] == ']') && pastBlanks(at + 1) == end);
  }
}
