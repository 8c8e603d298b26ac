package dev.thimble.agent.format.text;

import dev.thimble.agent.format.text.column.Column;
import dev.thimble.agent.format.text.layout.Layout;
import dev.thimble.agent.format.text.syntax.DelimitedRow;
import dev.thimble.agent.format.text.syntax.Line;
import dev.thimble.agent.format.text.syntax.Row;
import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;

/** Knows the lines above the first row when they come again, as after a logger's restart. */
final class Preamble {
  /** The lines, each with a line feed. */
  final byte[] text;

  private final Row row;
  private final long[] hashes;
  private final byte[] heading;
  private int headingPlace;

  Preamble(Layout layout) {
    row = layout.table().row();
    List<Line> lines = layout.table().preamble();
    hashes = lines.stream().mapToLong(line -> line.in(row).hash()).sorted().toArray();
    Column value = layout.column(layout.value());
    heading = (value.part() == null ? value.name() : "").getBytes(StandardCharsets.UTF_8);
    headingPlace = layout.value();
    ByteArrayOutputStream joined = new ByteArrayOutputStream();
    for (Line line : lines) {
      joined.write(line.bytes(), 0, line.length());
      joined.write('\n');
      line.in(row);
      headingPlace = placeOfHeading() < 0 ? headingPlace : placeOfHeading();
    }
    text = joined.toByteArray();
  }

  /** Whether the row's line is one of them. */
  boolean isRepeated() {
    return Arrays.binarySearch(hashes, row.hash()) >= 0;
  }

  /** Whether the row's line is a header with the value's name elsewhere. The row then shows it. */
  boolean movesValue() {
    int place = row.holdsNoDigit() ? placeOfHeading() : -1;
    return place >= 0 && place != headingPlace;
  }

  private int placeOfHeading() {
    if (row instanceof DelimitedRow fields && heading.length > 0) {
      fields.restart();
      for (int i = 0; fields.nextField(); i++) {
        if (Arrays.equals(row.bytes, row.from, row.to, heading, 0, heading.length)) {
          return i;
        }
      }
    }
    return -1;
  }
}
