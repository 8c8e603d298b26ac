package dev.thimble.agent.format.text.syntax;

import dev.thimble.agent.format.io.Bytes;
import dev.thimble.agent.format.number.Words;
import dev.thimble.agent.format.text.scan.Lines;
import org.jspecify.annotations.Nullable;

/** A record whose fields stand between delimiters, or between runs of blanks. */
public final class DelimitedRow extends Row {
  private static final long QUOTE = Bytes.repeat('"');
  private static final String[] SUMMARIES = {
    "total",
    "totals",
    "total:",
    "grand total",
    "subtotal",
    "sum",
    "average",
    "avg",
    "mean",
    "median",
    "min",
    "minimum",
    "max",
    "maximum",
    "count"
  };
  private static final int TOTALS = 5;
  private static final String[] NO_READING = {"na", "n/a", "nan", "null", "none", "inf"};

  private final char delimiter;
  private final long pattern;
  private boolean quoted = true;
  private Shape shape = new Shape(0, Integer.MAX_VALUE, Summaries.NONE, false);
  private int cursor;
  private boolean fewerFields;

  /** Which words in the first column mark a row that sums up the others. */
  public enum Summaries {
    NONE,
    TOTALS,
    ALL
  }

  /**
   * What the rows of a table are like.
   *
   * @param maxWidth the most fields that a sound row has
   * @param wordsAreChatter whether a line that opens with a word is a sentence, and no row
   */
  public record Shape(int width, int maxWidth, Summaries summaries, boolean wordsAreChatter) {}

  public DelimitedRow(char delimiter) {
    this.delimiter = delimiter;
    pattern = Bytes.repeat(delimiter);
  }

  public void expect(Shape expected) {
    shape = expected;
  }

  /** A row that expects the same, for another thread. */
  public DelimitedRow copy() {
    DelimitedRow copy = new DelimitedRow(delimiter);
    copy.shape = shape;
    return copy;
  }

  /** The usual number of fields. */
  public int width() {
    return shape.width;
  }

  /** Whether a line starts as no comment, summary or byte-order mark does. */
  public boolean opensAsData(byte[] line, int lineStart, int lineEnd) {
    byte first = line[lineStart];
    // One test for the digits, the minus sign and the point, since signs cannot be predicted.
    return (first >= '-' && first <= '9' && first != '/') || opensAsText(line, lineStart, lineEnd);
  }

  private boolean opensAsText(byte[] line, int lineStart, int lineEnd) {
    point(line, lineStart, lineEnd);
    quoted = true;
    return line[lineStart] != (byte) 0xEF && !isComment() && !isSummary() && !isChatter();
  }

  private boolean isChatter() {
    return shape.wordsAreChatter
        && Words.isLetter(bytes[pastBlanks(start)])
        && find(0)
        && Words.indexIn(NO_READING, bytes, from, to) < 0;
  }

  @Override
  public void point(Lines lines) {
    super.point(lines);
    quoted = lines.quoted;
  }

  @Override
  public boolean find(int column) {
    if (quoted || delimiter == ' ') {
      return walkTo(column);
    }
    int first = start;
    if (column > 0) {
      int left = column;
      int at = start;
      long found = Bytes.matches(Bytes.word(bytes, at), pattern);
      while (Long.bitCount(found) < left) {
        left -= Long.bitCount(found);
        at += Long.BYTES;
        if (at >= end) {
          return false;
        }
        found = Bytes.matches(Bytes.word(bytes, at), pattern);
      }
      for (; left > 1; left--) {
        found &= found - 1;
      }
      first = at + Bytes.first(found) + 1;
    }
    return first <= end && take(first, Bytes.indexOf(bytes, first, end, pattern));
  }

  private boolean walkTo(int column) {
    restart();
    for (int i = 0; i < column; i++) {
      if (passField() < 0) {
        return false;
      }
    }
    return nextField();
  }

  /** Starts a walk over the fields. */
  public void restart() {
    cursor = start;
  }

  /** Finds the next field of the walk. */
  public boolean nextField() {
    int first = passField();
    return first >= 0 && take(first, cursor - 1);
  }

  /** Moves the cursor one past the field's end, and returns the field's start or -1. */
  private int passField() {
    int first = delimiter == ' ' ? pastBlanks(cursor) : cursor;
    if (first > end || (first == end && delimiter == ' ')) {
      return -1;
    }
    int at = first;
    while (at < end && bytes[at] == ' ') {
      at++;
    }
    while (at < end && bytes[at] == '"') {
      at = Math.min(Bytes.indexOf(bytes, at + 1, end, QUOTE) + 1, end);
    }
    if (delimiter == ' ') {
      while (at < end && !isBlank(bytes[at])) {
        at++;
      }
    } else {
      at = Bytes.indexOf(bytes, at, end, pattern);
    }
    cursor = at + 1;
    return first;
  }

  @Override
  public @Nullable String flaw(Lines lines) {
    int width = delimiter == ' ' ? walkedWidth() : lines.delimiters + 1;
    fewerFields = width < shape.width;
    if (width != shape.width) {
      if (width < shape.width && lines.ending != Lines.Ending.LINE_END) {
        return CUT_OFF;
      }
      if (width < shape.width && delimiter == ' ' && shape.maxWidth < Integer.MAX_VALUE) {
        return "the row has fewer fields than the others";
      }
      if (width > shape.maxWidth && holdsMoreThan(shape.maxWidth)) {
        return "the row has more fields than the others";
      }
    }
    return isSummary()
        ? "the row sums up the others"
        : isChatter() ? "the line is a sentence, and no row" : null;
  }

  @Override
  public boolean isShort() {
    return fewerFields;
  }

  public int walkedWidth() {
    restart();
    int width = 0;
    while (passField() >= 0) {
      width++;
    }
    return width;
  }

  private boolean holdsMoreThan(int width) {
    for (boolean more = walkTo(width); more; more = nextField()) {
      if (from < to) {
        return delimiter != ' ' || bytes[from] != '#';
      }
    }
    return false;
  }

  private boolean isSummary() {
    byte first = bytes[bytes[start] == '"' ? start + 1 : start];
    if (first < 'A'
        || shape.summaries == Summaries.NONE
        || "tgsamc".indexOf(first | 0x20) < 0
        || !find(0)) {
      return false;
    }
    int word = Words.indexIn(SUMMARIES, bytes, from, to);
    return word >= 0 && (word < TOTALS || shape.summaries == Summaries.ALL);
  }

  @Override
  public boolean isEmpty() {
    for (int at = start; at < end; at++) {
      if (!isBlank(bytes[at]) && bytes[at] != delimiter && bytes[at] != '"') {
        return false;
      }
    }
    return true;
  }
}
