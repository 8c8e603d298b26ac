package dev.thimble.agent.format.text.syntax;

import dev.thimble.agent.event.Key;
import dev.thimble.agent.format.io.Bytes;
import dev.thimble.agent.format.io.TextEncoding;
import dev.thimble.agent.format.text.scan.Lines;
import org.jspecify.annotations.Nullable;

/**
 * Finds the fields of one record in place. The array must have 8 readable bytes past the record,
 * since it is read a long at a time.
 */
public abstract class Row {
  public static final String CUT_OFF = "the record is cut off";

  public byte[] bytes = new byte[0];
  public int start;
  public int end;
  // The record's line, from 1.
  public long number;
  // The field last found, without blanks and quotes.
  public int from;
  public int to;

  /** Points at a record. */
  public void point(byte[] array, int recordStart, int recordEnd) {
    // Storing a reference costs a write barrier.
    if (bytes != array) {
      bytes = array;
    }
    start = recordStart;
    end = recordEnd;
  }

  /** Points at the current record of the lines. */
  public void point(Lines lines) {
    point(lines.in.bytes(), lines.start, lines.end);
    number = lines.number;
  }

  /** Sets {@link #from} and {@link #to}; false if the record has no such field. */
  public abstract boolean find(int column);

  /** Whether the record lacks a column because it is about another quantity. */
  public boolean isAboutAnother(int column) {
    return false;
  }

  /** The character that the escape at this index of the field stands for, and its length. */
  int unescape(int at) {
    return bytes[at] == '"' && at + 1 < to && bytes[at + 1] == '"' ? escape('"', 2) : 0;
  }

  static int escape(int codePoint, int length) {
    return codePoint << 4 | length;
  }

  /** Adds the text of the field last found. */
  public final void appendTo(Key key, TextEncoding encoding) {
    int plain = from;
    int first =
        Math.min(
            Bytes.indexOf(bytes, from, to, Bytes.repeat('"')),
            Bytes.indexOf(bytes, from, to, Bytes.repeat('\\')));
    for (int at = first; at < to; ) {
      int escape = bytes[at] == '"' || bytes[at] == '\\' ? unescape(at) : 0;
      if (escape == 0) {
        at++;
      } else {
        encoding.append(bytes, plain, at, key);
        key.appendCodePoint(escape >> 4);
        at += escape & 0xF;
        plain = at;
      }
    }
    encoding.append(bytes, plain, to, key);
  }

  /** Whether the field last found can be a key. */
  public boolean holdsKey() {
    return from < to;
  }

  /** Why the record as a whole cannot be trusted, or null. */
  public @Nullable String flaw(Lines lines) {
    return null;
  }

  /** Whether {@link #flaw} found fewer fields than usual. */
  public boolean isShort() {
    return false;
  }

  /** Whether the record holds nothing but what stands between fields. */
  public boolean isEmpty() {
    return pastBlanks(start) == end;
  }

  public final boolean holdsNoDigit() {
    int at = start;
    while (at < end && !Bytes.isDigit(bytes[at])) {
      at++;
    }
    return at == end;
  }

  /** A hash of the record, by which a repeated header is known. */
  public final long hash() {
    long hash = 0;
    for (int at = start; at < end; at++) {
      hash = (hash + bytes[at]) * 0x9E37_79B9_7F4A_7C15L;
      hash ^= hash >>> 32;
    }
    return hash;
  }

  /** Whether the record is a comment or a Markdown fence. A cell such as #N/A is neither. */
  public boolean isComment() {
    int at = pastBlanks(start);
    if (at == end) {
      return false;
    }
    byte first = bytes[at];
    if (first == '#') {
      int stop = at + 1;
      while (stop < end && bytes[stop] >= '/' && bytes[stop] <= 'Z' && bytes[stop] != ';') {
        stop++;
      }
      return stop - at < 4
          || (bytes[at + 2] != '/' && bytes[stop] != '!' && bytes[stop - 1] != '?');
    }
    return (first == '/' || first == '`') && at + 1 < end && bytes[at + 1] == first;
  }

  final int pastBlanks(int index) {
    int at = index;
    while (at < end && isBlank(bytes[at])) {
      at++;
    }
    return at;
  }

  public final boolean take(int fieldStart, int fieldEnd) {
    int first = fieldStart;
    int last = fieldEnd;
    while (first < last && isBlank(bytes[first])) {
      first++;
    }
    while (last > first && isBlank(bytes[last - 1])) {
      last--;
    }
    if (last - first >= 2 && bytes[first] == '"' && bytes[last - 1] == '"') {
      return takeQuoted(first + 1, last - 1);
    }
    from = first;
    to = last;
    return true;
  }

  private boolean takeQuoted(int first, int last) {
    from = Math.min(pastBlanks(first), last);
    to = last;
    while (to > from && isBlank(bytes[to - 1])) {
      to--;
    }
    return true;
  }

  static boolean isBlank(byte c) {
    return (c & 0xFF) <= ' ';
  }
}
