package dev.thimble.agent.format.text.scan;

import dev.thimble.agent.format.io.ByteInput;
import dev.thimble.agent.format.io.Bytes;
import dev.thimble.agent.support.InputException;

/**
 * Finds the records of a text trace in place, eight bytes at a time, and counts their delimiters.
 *
 * <p>A record ends at LF, CR or CRLF outside quotes, or at the zeros that a power failure leaves.
 */
public class Lines {
  static final int MAX_LINE = 1 << 20;

  /** The delimiter of a table with one column; no record holds it outside quotes. */
  public static final char NO_DELIMITER = '\n';

  private static final int MAX_QUOTED_LINES = 1 << 16;
  private static final int MAX_PADDING = 64;
  static final int MAX_HELD = 3 << 20;
  private static final long LF = Bytes.repeat('\n');
  private static final long CR = Bytes.repeat('\r');

  /** How a record ended. */
  public enum Ending {
    LINE_END,
    END_OF_INPUT,
    ZEROS
  }

  public final ByteInput in;
  public int start;
  public int end;
  public int delimiters;
  public boolean quoted;
  public Ending ending = Ending.LINE_END;
  public long number;
  public long nextNumber = 1;
  private long markedNumber;
  public boolean afterCr;
  private boolean markedAfterCr;
  private volatile String lineEnd = "";
  private char delimiter;
  private long delimiterPattern = LF;
  private long quotePattern = Bytes.repeat('"');

  public Lines(ByteInput in) {
    this.in = in;
  }

  /** Until this is called, a quote after any usual delimiter opens a field. With 0, none does. */
  public void splitAt(char given) {
    delimiter = given == 0 ? NO_DELIMITER : given;
    delimiterPattern = Bytes.repeat(delimiter);
    quotePattern = given == 0 ? LF : Bytes.repeat('"');
  }

  /** Whether line ends part the records. */
  public boolean isOneALine() {
    return true;
  }

  /** Makes a copy of the current record fit to be written. */
  public void flatten(byte[] copy, int from, int to) {}

  /** Moves back before the current record, which must be one a line. */
  public void unread() {
    in.moveTo(start);
    nextNumber = number;
    afterCr = false;
  }

  public void mark() {
    in.mark();
    markedNumber = nextNumber;
    markedAfterCr = afterCr;
  }

  public void rewind() {
    in.rewind();
    nextNumber = markedNumber;
    afterCr = markedAfterCr;
  }

  /** The line end that the input uses. */
  public String lineEnd() {
    return lineEnd.isEmpty() ? "\n" : lineEnd;
  }

  /** Whether a whole line has arrived and waits to be read. */
  public boolean hasBuffered() {
    int from = in.position() + (afterCr && in.bytes()[in.position()] == '\n' ? 1 : 0);
    return Bytes.indexOf(in.bytes(), from, in.limit(), LF) < in.limit()
        || Bytes.indexOf(in.bytes(), from, in.limit(), CR) < in.limit();
  }

  /** Whether the next byte starts a line, and cannot be the LF of a CRLF. */
  public boolean atLineStart() {
    return !afterCr;
  }

  /** Moves over buffered lines that the caller has split, to the last of them. */
  public void accept(int count, int lastStart, int lastEnd, int next) {
    nextNumber += count;
    number = nextNumber - 1;
    // The caller does not say, and true is always safe.
    quoted = true;
    in.moveTo(lastStart);
    finish(lastEnd - lastStart, next - lastStart, Ending.LINE_END);
  }

  /** Moves to the next record; false at the end, or when a mark has held too much. */
  public boolean next() {
    if ((afterCr || in.bytes()[in.position()] <= 0) && !passFiller()) {
      return false;
    }
    number = nextNumber;
    delimiters = 0;
    quoted = false;
    int at = 0;
    while (true) {
      byte[] bytes = in.bytes();
      int base = in.position();
      int stop = scan(bytes, base + at);
      at = stop - base;
      checkLength(at);
      byte found = bytes[stop];
      if (found == '\n' || found == '\r') {
        return endLine(at, found == '\r');
      } else if (found == '"') {
        at = passQuote(at);
      } else if (stop == in.limit()) {
        if (!in.readMore()) {
          return finish(at, at, Ending.END_OF_INPUT);
        }
      } else if (isPadding(at)) {
        at++;
      } else {
        return finish(at, at, Ending.ZEROS);
      }
    }
  }

  /** The index of the next line end, quote or zero. Counts the delimiters before it. */
  private int scan(byte[] bytes, int from) {
    long quote = quotePattern;
    long separator = delimiterPattern;
    int count = delimiters;
    for (int at = from; ; at += Long.BYTES) {
      long word = Bytes.word(bytes, at);
      long low = Bytes.LOW_BITS;
      long borrows = (word - low) | ((word ^ LF) - low) | ((word ^ CR) - low);
      long stops = (borrows | ((word ^ quote) - low)) & ~word & Bytes.HIGH_BITS;
      long separators = Bytes.matches(word, separator);
      if (stops != 0) {
        delimiters = count + Long.bitCount(separators & (stops - 1) & ~stops);
        return at + Bytes.first(stops);
      }
      count += Long.bitCount(separators);
    }
  }

  private boolean endLine(int length, boolean cr) {
    nextNumber++;
    // The LF of a CRLF is not waited for.
    boolean crlf = cr && in.bytes()[in.position() + length + 1] == '\n';
    afterCr = cr && !crlf;
    if (number == 1 && !afterCr) {
      lineEnd = crlf ? "\r\n" : "\n";
    }
    return finish(length, length + (crlf ? 2 : 1), Ending.LINE_END);
  }

  final void checkLength(int length) {
    if (length > MAX_LINE) {
      throw new InputException(in.name() + ":" + number + ": the line is over the limit of 1 MiB");
    }
  }

  final boolean finish(int length, int consumed, Ending how) {
    start = in.position();
    end = start + length;
    if (ending != how) {
      ending = how;
    }
    in.moveTo(start + consumed);
    return true;
  }

  /** Passes the LF of a CRLF, zeros, and the byte-order marks of files that were joined. */
  private boolean passFiller() {
    if (afterCr) {
      afterCr = false;
      boolean crlf = in.peek(0) == '\n' && in.skip(1);
      if (number == 1) {
        lineEnd = crlf ? "\r\n" : "\r";
      }
    }
    while (in.sinceMark() <= MAX_HELD) {
      int first = in.peek(0);
      if (first == 0xEF && in.peek(1) == 0xBB && in.peek(2) == 0xBF) {
        in.skip(3);
      } else if (first == 0) {
        in.skip(1);
      } else {
        return first > 0;
      }
    }
    return false;
  }

  /** A few zeros that run up to the end of a field only fill it. */
  private boolean isPadding(int from) {
    int at = from;
    while (at - from < MAX_PADDING && in.peek(at) == 0) {
      at++;
    }
    int next = in.peek(at);
    return next == '\n' || next == '\r' || isDelimiter(next);
  }

  /** The offset after a quoted field. One that is never properly closed ends with its line. */
  private int passQuote(int open) {
    int before = open - 1;
    while (before >= 0 && in.peek(before) == ' ' && !isDelimiter(' ')) {
      before--;
    }
    if (before >= 0 && !isDelimiter(in.peek(before))) {
      return open + 1;
    }
    quoted = true;
    int counted = delimiters;
    int firstBreak = -1;
    int breaks = 0;
    int at = open + 1;
    while (at <= MAX_LINE && (firstBreak < 0 || at - firstBreak < MAX_QUOTED_LINES)) {
      at = scan(in.bytes(), in.position() + at) - in.position();
      delimiters = counted;
      int found = in.peek(at);
      if (found == '"') {
        int next = in.peek(at + 1);
        if (next == '"') {
          at++;
        } else if (firstBreak < 0 || next <= '\r' || isDelimiter(next)) {
          nextNumber += breaks;
          return at + 1;
        } else {
          break;
        }
      } else if (found < 0) {
        break;
      } else if (found == 0 || found == '\n' || found == '\r') {
        firstBreak = firstBreak < 0 ? at : firstBreak;
        breaks += found == '\r' || (found == '\n' && in.peek(at - 1) != '\r') ? 1 : 0;
      } else {
        continue;
      }
      at++;
    }
    return firstBreak < 0 ? at : firstBreak;
  }

  private boolean isDelimiter(int c) {
    return delimiter == 0
        ? ",;\t| ".indexOf(c) >= 0
        : c == delimiter || (delimiter == ' ' && c == '\t');
  }
}
