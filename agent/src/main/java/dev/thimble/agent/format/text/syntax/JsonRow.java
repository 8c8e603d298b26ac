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
  private static final int MAX_ELEMENTS = 32;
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
      if (at < end && bytes[at] == '[') {
        at = element(at, key);
        continue;
      }
      at = at < end && bytes[at] == '{' ? valueAfter(at) : end;
      while (at < end && !Arrays.equals(bytes, keyFrom, keyTo, key, 0, key.length)) {
        at = nextValue(at);
      }
    }
    int stop = pastValue(at);
    return stop < end && take(at, stop);
  }

  /** The start of an array's element, by its number from 1; or the record's end. */
  private int element(int open, byte[] number) {
    int index = 0;
    for (int i = 0; i < number.length && index >= 0; i++) {
      index = Bytes.isDigit(number[i]) && i < 6 ? 10 * index + number[i] - '0' : -1;
    }
    int at = index > 0 ? pastBlanks(open + 1) : end;
    for (; index > 1 && at < end; index--) {
      at = nextElement(at);
    }
    return at;
  }

  private int nextElement(int value) {
    int at = pastBlanks(pastValue(value));
    return at < end && bytes[at] == ',' ? pastBlanks(at + 1) : end;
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

  /**
   * Calls back with the path of each plain value, while the row points at that value.
   *
   * @param inArrays whether to visit only the values inside arrays, or only the others
   */
  public void forEachValue(boolean inArrays, Consumer<List<String>> action) {
    if (opening() < end && bytes[opening()] == '{') {
      visit(opening(), List.of(), inArrays, !inArrays, action);
    }
  }

  private void visit(
      int value,
      List<String> path,
      boolean inArrays,
      boolean wanted,
      Consumer<List<String>> action) {
    boolean array = bytes[value] == '[';
    if (!array && bytes[value] != '{') {
      if (wanted && bytes[value] != ']' && take(value, Math.min(pastValue(value), end))) {
        action.accept(path);
      }
      return;
    }
    int at = !array ? valueAfter(value) : inArrays ? pastBlanks(value + 1) : end;
    for (int index = 1;
        at < end && path.size() < MAX_DEPTH && !(array && index > MAX_ELEMENTS);
        index++) {
      List<String> inner = new ArrayList<>(path);
      inner.add(
          array
              ? Integer.toString(index)
              : new String(bytes, keyFrom, keyTo - keyFrom, StandardCharsets.ISO_8859_1));
      visit(at, inner, inArrays, wanted || array, action);
      at = array ? nextElement(at) : nextValue(at);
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
      } else if (depth == 0 && (c == ',' || c == '}' || c == ']')) {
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
