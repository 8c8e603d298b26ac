package dev.thimble.agent.format.text;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/**
 * A copy of one of the first records, from which the layout is judged.
 *
 * @param bytes the record, and a word to spare
 * @param number its line, from 1
 * @param whole whether a line end followed it
 */
record Line(byte[] bytes, int length, long number, boolean whole) {
  static Line of(Lines lines) {
    int length = lines.end - lines.start;
    byte[] bytes = Arrays.copyOfRange(lines.in.bytes(), lines.start, lines.end + Long.BYTES);
    Arrays.fill(bytes, length, bytes.length, (byte) 0);
    return new Line(bytes, length, lines.number, lines.ending == Lines.Ending.LINE_END);
  }

  /** The record, with one char for each byte. */
  String raw() {
    return new String(bytes, 0, length, StandardCharsets.ISO_8859_1);
  }

  <R extends Row> R in(R row) {
    row.point(bytes, 0, length);
    return row;
  }

  /** Whether it is neither blank nor a comment. */
  boolean hasContent() {
    Row row = in(new DelimitedRow(Lines.NO_DELIMITER));
    return !row.isEmpty() && !row.isComment();
  }
}
