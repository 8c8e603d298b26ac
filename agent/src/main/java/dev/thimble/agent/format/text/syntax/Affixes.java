package dev.thimble.agent.format.text.syntax;

import dev.thimble.agent.format.number.Units;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The key before a number and the unit after it, as in {@code temp=48.3'C}. Each char stands for a
 * byte. A column keeps to one pair, so that readings in different units are never mixed.
 */
public record Affixes(String prefix, String suffix) {
  public static final Affixes NONE = new Affixes("", "");

  private static final Pattern FIELD =
      Pattern.compile(
          "([A-Za-z]\\w{0,40}=)?[-+]?\\d[\\d.,]{0,40}+(?: |\\xC2?\\xA0|\\xE2\\x80\\xAF)?([^\\d ].{0,11})?");

  /** Those of a field, or {@link #NONE} if it is not a number between such. */
  public static Affixes of(String raw) {
    Matcher field = FIELD.matcher(raw);
    if (!field.matches() || (field.start(2) >= 0 && !Units.isUnit(field.group(2)))) {
      return NONE;
    }
    return new Affixes(orEmpty(field, 1), orEmpty(field, 2));
  }

  private static String orEmpty(Matcher field, int group) {
    return field.start(group) < 0 ? "" : field.group(group);
  }

  // Not equals, since linking a record's own takes a tenth of a short run.
  public boolean isLike(Affixes other) {
    return prefix.equals(other.prefix) && suffix.equals(other.suffix);
  }

  /** The key without its equals sign, or nothing. */
  public String key() {
    return prefix.replace("=", "");
  }

  /** Narrows the field that the row last found to what stands between these, if it has both. */
  public boolean strip(Row row) {
    int from = row.from + prefix.length();
    int to = row.to - suffix.length();
    if (from >= to
        || to - from == row.to - row.from
        || !holds(row, row.from, prefix)
        || !holds(row, to, suffix)) {
      return false;
    }
    row.from = from;
    row.to = row.bytes[to - 1] == ' ' ? to - 1 : to;
    return true;
  }

  private static boolean holds(Row row, int at, String text) {
    for (int i = 0; i < text.length(); i++) {
      if (row.bytes[at + i] != (byte) text.charAt(i)) {
        return false;
      }
    }
    return true;
  }
}
