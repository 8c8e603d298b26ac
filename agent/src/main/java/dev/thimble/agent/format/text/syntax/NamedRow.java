package dev.thimble.agent.format.text.syntax;

import dev.thimble.agent.format.io.Bytes;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A line of free text or of InfluxDB's line protocol. A column is a name, wherever it stands. */
public final class NamedRow extends Row {
  /** The unit of a column that has shown no number yet. */
  public static final long ANY_UNIT = -2;

  private static final int SHORTEST_EPOCH = 10;
  private static final byte[] STAMP = new byte[0];
  private static final byte[] PREFIX = new byte[0];

  private final Pairs pairs;
  private final Stamp stamp = new Stamp();
  private final List<byte[]> names = new ArrayList<>();
  private long[] units = new long[0];
  // The names that recur in the first lines, and so are not another with noise before it.
  private final List<byte[]> usualNames = new ArrayList<>();
  private boolean scanned;

  public NamedRow(Pairs pairs) {
    this.pairs = pairs;
  }

  /** Adds a column, whose numbers must all have one unit. Each char stands for a byte. */
  public void addColumn(String name, long unit, boolean usual) {
    add(name.getBytes(StandardCharsets.ISO_8859_1), unit);
    if (usual) {
      usualNames.add(names.get(names.size() - 1));
    }
  }

  public void addStampColumn() {
    add(STAMP, 0);
  }

  public void addPrefixColumn() {
    add(PREFIX, 0);
  }

  private void add(byte[] name, long unit) {
    units = Arrays.copyOf(units, names.size() + 1);
    units[names.size()] = unit;
    names.add(name);
  }

  @Override
  public void point(byte[] array, int recordStart, int recordEnd) {
    super.point(array, recordStart, recordEnd);
    scanned = false;
  }

  public void rememberShapes() {
    pairs.rememberShapes();
  }

  /** Whether a column's unit is known, so that no later line can change how it is read. */
  public boolean isSettled(int column) {
    return column < 0 || units[column] != ANY_UNIT;
  }

  /** A row with the same columns, for another thread. */
  public NamedRow copy() {
    NamedRow copy = new NamedRow(pairs.copy());
    copy.names.addAll(names);
    copy.units = units.clone();
    copy.rememberShapes();
    return copy;
  }

  public Pairs pairs() {
    if (!scanned) {
      pairs.scan(bytes, start, end);
      scanned = true;
    }
    return pairs;
  }

  /** A number in another unit than its column's is found as an empty field. */
  @Override
  public boolean find(int column) {
    byte[] name = names.get(column);
    if (name.length == 0) {
      return name == STAMP ? findStamp() : findPrefix();
    }
    boolean found = false;
    for (int pair = 0, count = pairs().count; pair < count; pair++) {
      if (pairs.isNamed(pair, name)) {
        long unit = pairs.units[pair];
        if (units[column] == ANY_UNIT && unit != Pairs.TEXT) {
          units[column] = unit;
        }
        found = true;
        from = pairs.valueFrom[pair];
        to = pairs.valueTo[pair];
        if (unit == units[column] || unit == Pairs.TEXT || units[column] == Pairs.TEXT) {
          return true;
        }
        to = from;
      }
    }
    return found;
  }

  /** A stamp stands before the first name, or last as in the line protocol. */
  public boolean findStamp() {
    int last = end;
    while (last > start && isBlank(bytes[last - 1])) {
      last--;
    }
    int first = last;
    while (first > start && Bytes.isDigit(bytes[first - 1])) {
      first--;
    }
    if (stamp.find(this, pairs().firstName)) {
      return true;
    }
    return pairs.count > 0
        && last - first >= SHORTEST_EPOCH
        && first > pairs.valueTo[pairs.count - 1]
        && isBlank(bytes[first - 1])
        && take(first, last);
  }

  public boolean findPrefix() {
    return stamp.findPrefix(this, pairs().firstName);
  }

  /** A line with no named reading at all may be a damaged one, and so may one with an odd name. */
  @Override
  public boolean isAboutAnother(int wanted) {
    boolean known = pairs().holdsNumber;
    for (int column = 0; column < units.length && !known; column++) {
      known = units[column] != Pairs.TEXT && names.get(column).length > 0 && find(column);
    }
    for (int pair = 0; pair < pairs.count && known; pair++) {
      known = !pairs.endsWith(pair, names.get(wanted));
      for (int i = 0; i < usualNames.size() && !known; i++) {
        known = pairs.isNamed(pair, usualNames.get(i));
      }
    }
    return known;
  }

  @Override
  int unescape(int at) {
    return bytes[at] == '\\' && at + 1 < to && " ,=\"\\".indexOf(bytes[at + 1]) >= 0
        ? escape(bytes[at + 1], 2)
        : 0;
  }
}
