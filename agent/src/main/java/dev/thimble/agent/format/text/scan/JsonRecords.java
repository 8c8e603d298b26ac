package dev.thimble.agent.format.text.scan;

import dev.thimble.agent.format.io.ByteInput;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds the records of JSON that is not one object a line: indented objects, and arrays' elements.
 */
public final class JsonRecords extends Lines {
  private static final int MAX_OPENING = 4096;
  private static final Pattern NUMBERS = Pattern.compile("\\[[-+\\d\\s.,eEnul]*(?:\\]\\s*)?");
  private static final Pattern ROW = Pattern.compile("\\[\\s*[-\\d\"][^\\]]*,[^\\]]*\\]\\s*");
  private static final Pattern LIST_KEY = Pattern.compile("(\"[^\"]{1,64}\")\\s*:\\s*\\[\\s*$");

  /** What a record is. */
  public enum Element {
    OBJECT,
    ARRAY,
    NUMBER
  }

  public final Element element;
  // The key, in its quotes, of the list inside a document that holds the records; or empty.
  private final String listKey;
  private boolean inList;
  private boolean markedInList;
  // How far from the line's start the next byte is.
  private int indent;

  public JsonRecords(ByteInput in, Element element, String listKey) {
    super(in);
    this.element = element;
    this.listKey = listKey;
  }

  public JsonRecords inPlaceOf(Lines earlier) {
    nextNumber = earlier.nextNumber;
    afterCr = earlier.afterCr;
    return this;
  }

  /** The records of an input that opens as such JSON does, or null. Consumes nothing. */
  public static @Nullable JsonRecords open(ByteInput in, @Nullable String column, boolean live) {
    int first = pastBlanks(in, in.startsWith(0xEF, 0xBB, 0xBF) ? 3 : 0);
    if (in.peek(first) == '{') {
      if (opensBackToBack(in, first)) {
        return new JsonRecords(in, Element.OBJECT, "");
      }
      String key = live ? "" : listKey(in, first, column);
      String line = lineAt(in, first);
      boolean open = line.length() < MAX_OPENING && !line.strip().matches(".*\\},?");
      return !key.isEmpty() || (open && continues(in, first + line.length()))
          ? new JsonRecords(in, Element.OBJECT, key)
          : null;
    }
    if (in.peek(first) != '[') {
      return null;
    }
    int second = in.peek(pastBlanks(in, first + 1));
    if (second == '{' || second == '[') {
      return new JsonRecords(in, second == '{' ? Element.OBJECT : Element.ARRAY, "");
    }
    String line = lineAt(in, first);
    if (ROW.matcher(line).matches()
        && (live || in.peek(pastBlanks(in, first + line.length())) >= 0)) {
      return new JsonRecords(in, Element.ARRAY, "");
    }
    return NUMBERS.matcher(line).matches() ? new JsonRecords(in, Element.NUMBER, "") : null;
  }

  /** Whether a second object follows the first on its line. */
  private static boolean opensBackToBack(ByteInput in, int open) {
    int at = open;
    for (int depth = 0; depth > 0 || at == open; at++) {
      int c = in.peek(at);
      if (c <= 0 || isLineEnd(c) || at > MAX_LINE) {
        return false;
      }
      depth += c == '{' ? 1 : c == '}' ? -1 : 0;
      at = c == '"' ? stringEnd(in, at) : at;
    }
    while (at < MAX_LINE && (in.peek(at) == ' ' || in.peek(at) == ',')) {
      at++;
    }
    return in.peek(at) == '{';
  }

  private static boolean continues(ByteInput in, int lineEnd) {
    return in.peek(pastBlanks(in, lineEnd)) == '"';
  }

  /** The key of the first list of several objects, if the input is one document. */
  private static String listKey(ByteInput in, int open, @Nullable String column) {
    int listAt = -1;
    int listDepth = -1;
    int elements = 0;
    int depth = 0;
    int at = open;
    for (; at < MAX_LINE && in.peek(at) >= 0 && (depth > 0 || at == open); at++) {
      int c = in.peek(at);
      if (c == '"') {
        at = stringEnd(in, at);
      } else if (c == '{' && at > open && isLineEnd(in.peek(at - 1)) && depth != listDepth) {
        return "";
      } else if (c == '{' && depth++ == listDepth) {
        elements++;
      } else if (c == '[' && ++depth > 0 && listDepth < 0 && elements < 2) {
        listAt = at;
        listDepth = depth;
        elements = 0;
      } else if ((c == '}' || c == ']') && depth-- == listDepth) {
        listDepth = -1;
      }
    }
    if (elements < 2 || (depth == 0 && in.peek(pastBlanks(in, at)) >= 0)) {
      return "";
    }
    Matcher named = LIST_KEY.matcher(text(in, Math.max(0, listAt - 128), listAt + 1));
    String key = named.find() ? named.group(1) : "";
    String list =
        text(in, listAt, Math.min(at, listAt + 16 * MAX_OPENING)).toLowerCase(Locale.ROOT);
    String wanted =
        column == null ? "" : column.replaceFirst("[. ].*", "").toLowerCase(Locale.ROOT);
    return list.contains(wanted) || !wanted.matches("\\p{ASCII}*") ? key : "";
  }

  private static String lineAt(ByteInput in, int from) {
    int to = from;
    while (to - from < MAX_OPENING && in.peek(to) > 0 && !isLineEnd(in.peek(to))) {
      to++;
    }
    return text(in, from, to);
  }

  private static String text(ByteInput in, int from, int to) {
    return new String(
        in.bytes(),
        in.position() + from,
        Math.min(to, in.buffered()) - from,
        StandardCharsets.ISO_8859_1);
  }

  private static int pastBlanks(ByteInput in, int from) {
    int at = from;
    while (at - from < MAX_OPENING && in.peek(at) >= 0 && in.peek(at) <= ' ') {
      at++;
    }
    return at;
  }

  /** The offset of the closing quote, or of the last byte of a string that its line cuts off. */
  private static int stringEnd(ByteInput in, int open) {
    for (int at = open + 1; ; at++) {
      int c = in.peek(at);
      if (c == '"' || at > MAX_LINE) {
        return at;
      } else if (c <= 0 || isLineEnd(c)) {
        return at - 1;
      } else if (c == '\\' && in.peek(at + 1) > ' ') {
        at++;
      }
    }
  }

  private static boolean isLineEnd(int c) {
    return c == '\n' || c == '\r';
  }

  @Override
  public boolean isOneALine() {
    return false;
  }

  @Override
  public boolean hasBuffered() {
    return false;
  }

  @Override
  public void mark() {
    super.mark();
    markedInList = inList;
  }

  @Override
  public void rewind() {
    super.rewind();
    inList = markedInList;
    indent = 0;
  }

  @Override
  public boolean next() {
    if (!passToRecord()) {
      return false;
    }
    number = nextNumber;
    quoted = true;
    delimiters = 0;
    int first = in.peek(0);
    if (first == '{' || first == '[') {
      return takeNested(first == '[');
    }
    int at = 0;
    for (int c = first;
        c > 0 && !isLineEnd(c) && !(element == Element.NUMBER && (c == ',' || c == ']'));
        c = in.peek(at)) {
      checkLength(++at);
    }
    return finish(at, at, in.peek(at) < 0 ? Ending.END_OF_INPUT : Ending.LINE_END);
  }

  private boolean passToRecord() {
    for (int c = in.peek(0); c >= 0 && in.sinceMark() <= MAX_HELD; c = in.peek(0)) {
      if (!listKey.isEmpty() && !inList && c == '"') {
        inList = opensList();
      } else if (c == ']') {
        inList = false;
      } else if (c == 0xEF && in.startsWith(0xEF, 0xBB, 0xBF)) {
        in.skip(2);
      } else if (listKey.isEmpty() || inList) {
        boolean row = c == '[' && element == Element.ARRAY && in.peek(pastBlanks(in, 1)) != '[';
        if (row || (c > ' ' && c != ',' && c != '[' && !(c == ':' && inList))) {
          return true;
        }
      }
      nextNumber += c == '\r' || (c == '\n' && !afterCr) ? 1 : 0;
      afterCr = c == '\r';
      indent = isLineEnd(c) ? 0 : indent + 1;
      in.skip(1);
    }
    return false;
  }

  /** If the list's key stands here, moves to its last quote. */
  private boolean opensList() {
    for (int i = 0; i < listKey.length(); i++) {
      if (in.peek(i) != listKey.charAt(i)) {
        return false;
      }
    }
    int colon = pastBlanks(in, listKey.length());
    return in.peek(colon) == ':'
        && in.peek(pastBlanks(in, colon + 1)) == '['
        && in.skip(listKey.length() - 1);
  }

  /** An object that opens a line where this one did shows that this one was cut off. */
  private boolean takeNested(boolean array) {
    int depth = 0;
    int arrays = 0;
    int lineStart = -1;
    for (int at = 0; ; at++) {
      checkLength(at);
      int c = in.peek(at);
      boolean restarts = c == '{' && arrays == 0 && lineStart >= 0 && at - lineStart <= indent;
      if (c <= 0 || restarts) {
        return finish(at, at, c == 0 ? Ending.ZEROS : Ending.END_OF_INPUT);
      } else if (c == '"') {
        at = stringEnd(in, at);
      } else if (c == '{' || c == '[') {
        depth++;
        arrays += c == '[' ? 1 : 0;
      } else if (c == '}' || c == ']') {
        arrays -= c == ']' ? 1 : 0;
        if (--depth == 0) {
          in.skip(array ? 1 : 0);
          return array
              ? finish(at - 1, at, Ending.LINE_END)
              : finish(at + 1, at + 1, Ending.LINE_END);
        }
      } else if (c == ',' && depth == 1) {
        delimiters++;
      } else if (isLineEnd(c)) {
        nextNumber += c == '\r' || in.peek(at - 1) != '\r' ? 1 : 0;
        lineStart = at + 1;
      }
      lineStart = c > ' ' ? -1 : lineStart;
    }
  }

  /** A record is written on one line. */
  @Override
  public void flatten(byte[] copy, int from, int to) {
    for (int at = from; at < to; at++) {
      copy[at] = isLineEnd(copy[at]) ? (byte) ' ' : copy[at];
    }
  }
}
