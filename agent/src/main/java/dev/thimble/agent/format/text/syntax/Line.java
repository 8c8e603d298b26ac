package dev.thimble.agent.format.text.syntax;

import dev.thimble.agent.format.io.TextEncoding;
import dev.thimble.agent.format.text.scan.Lines;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/**
 * A copy of one of the first records, from which the layout is judged.
 *
 * @param bytes the record and 8 more bytes, since it is read a long at a time
 * @param number its line, from 1
 * @param whole whether a line end followed it
 * @param dateOnly whether it gives the date of the lines below it, and is no row
 */
public record Line(
    byte[] bytes, int length, long number, boolean whole, boolean dateOnly, int digits) {
  public Line(byte[] bytes, int length, long number, boolean whole) {
    this(bytes, length, number, whole, false, digitsIn(bytes, length));
  }

  public static Line of(Lines lines) {
    int length = lines.end - lines.start;
    byte[] bytes = Arrays.copyOfRange(lines.in.bytes(), lines.start, lines.end + Long.BYTES);
    Arrays.fill(bytes, length, bytes.length, (byte) 0);
    lines.flatten(bytes, 0, length);
    return new Line(bytes, length, lines.number, lines.ending == Lines.Ending.LINE_END);
  }

  public Line asDate() {
    return new Line(bytes, length, number, whole, true, digits);
  }

  public static int digitsOf(String text) {
    byte[] bytes = text.getBytes(StandardCharsets.ISO_8859_1);
    return digitsIn(bytes, bytes.length);
  }

  private static int digitsIn(byte[] bytes, int length) {
    int digits = 0;
    for (int i = 0; i < length; i++) {
      digits += bytes[i] >= '0' && bytes[i] <= '9' ? 1 : 0;
    }
    return digits;
  }

  /** The record, with one char for each byte. */
  public String raw() {
    return new String(bytes, 0, length, StandardCharsets.ISO_8859_1);
  }

  public <R extends Row> R in(R row) {
    row.point(bytes, 0, length);
    row.number = number;
    return row;
  }

  /** The line as a message shows it, after its place and a remark. */
  public String shown(String name, String remark, TextEncoding encoding) {
    return name
        + ":"
        + number
        + ": "
        + remark
        + ": "
        + TextEncoding.shown(encoding.decode(bytes, 0, length));
  }

  /** How many of its bytes text does not have. */
  public int controls() {
    int controls = 0;
    for (int i = 0; i < length; i++) {
      controls += (bytes[i] > 0 && bytes[i] < '\t') || (bytes[i] > '\r' && bytes[i] < 0x1A) ? 1 : 0;
    }
    return controls;
  }

  /** Whether it is neither blank nor a comment. */
  public boolean hasContent() {
    if (length > 0 && bytes[0] >= '0' && bytes[0] != '`') {
      return !dateOnly;
    }
    Row row = in(new DelimitedRow(Lines.NO_DELIMITER));
    return !dateOnly && !row.isEmpty() && !row.isComment();
  }
}
