package dev.thimble.agent.format.text.column;

import dev.thimble.agent.format.io.TextEncoding;
import dev.thimble.agent.support.InputException;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** What the names of columns say, and which column a user means. */
public final class Names {
  private static final int MAX_LISTED = 40;
  private static final Pattern NOT_LETTERS = Pattern.compile("[^a-z]+");

  private static final Pattern WORD_BREAK = Pattern.compile("[^A-Za-z0-9]+|(?<=[a-z])(?=[A-Z])");

  private Names() {}

  private static String letters(String name) {
    return NOT_LETTERS.matcher(name.toLowerCase(Locale.ROOT)).replaceAll("");
  }

  /**
   * The words of a name such as {@code batteryOk} or {@code Temp (C)}, in lower case, less its
   * unit.
   */
  public static List<String> wordsOf(String name) {
    return WORD_BREAK
        .splitAsStream(name.replaceFirst("(?s)(?<=.)[(\\[].*", ""))
        .filter(word -> !word.isEmpty())
        .map(word -> word.toLowerCase(Locale.ROOT))
        .toList();
  }

  /** The name, or if a column has it, one that is like it. */
  public static String unused(List<Column> columns, String name) {
    return columns.stream().anyMatch(column -> column.name().equalsIgnoreCase(name))
        ? unused(columns, name + "_")
        : name;
  }

  public static boolean isNumber(String wanted) {
    return wanted.matches("[1-9]\\d{0,8}");
  }

  /** Whether the name starts with a word for a time, as "time (s)" does and "run_time" does not. */
  public static boolean isTime(String name) {
    String lower = name.toLowerCase(Locale.ROOT).replace("@", "");
    return Vocabulary.TIME.has(NOT_LETTERS.split(lower, -1)[0])
        || Vocabulary.TIME.has(letters(name));
  }

  /** Whether the name could be a time's, if the values look like times. */
  public static boolean hintsAtTime(String name) {
    String letters = letters(name);
    return name.isEmpty()
        || isTime(name)
        || letters.matches("d?t|.*(time|date|epoch|stamp).*")
        || name.matches(".*([._]ts|_at|At)");
  }

  /** "NO" and "NO2" are gases, so only "No" and "no" count rows. */
  public static boolean isCounter(String name) {
    return name.equals("#")
        || name.startsWith("Unnamed: ")
        || (Vocabulary.ROW_NUMBER.has(letters(name))
            && !name.startsWith("NO")
            && !name.matches(".*\\d.*"));
  }

  /**
   * The column of this name in any letter case, or of this number, or whose name starts so; or -1.
   */
  public static int find(List<Column> columns, String wanted, String place) {
    return only(columns, candidates(columns, wanted), wanted, place);
  }

  /** Whether a column that the name could mean passes a test. */
  public static boolean mayMean(List<Column> columns, String wanted, Predicate<Column> test) {
    return candidates(columns, wanted).stream().map(columns::get).anyMatch(test);
  }

  private static List<Integer> candidates(List<Column> columns, String wanted) {
    String folded = fold(wanted);
    List<Integer> found = matching(columns, wanted::equals);
    if (found.isEmpty()) {
      found = matching(columns, name -> fold(name).equals(folded));
    }
    if (found.isEmpty() && isNumber(wanted)) {
      int number = Integer.parseInt(wanted);
      return number <= columns.size() ? List.of(number - 1) : List.of();
    }
    if (found.isEmpty()) {
      Pattern withUnit = Pattern.compile(Pattern.quote(folded) + " ?[,:(\\[].*");
      found = matching(columns, name -> withUnit.matcher(fold(name)).matches());
    }
    for (int i = 0, named = found.size(); i < columns.size() && named == 0; i++) {
      if (!folded.isEmpty() && fold(columns.get(i).alias()).equals(folded)) {
        found.add(i);
      }
    }
    return found;
  }

  private static int only(List<Column> columns, List<Integer> found, String wanted, String place) {
    if (found.size() > 1
        && !fold(columns.get(found.get(0)).name()).equals(fold(columns.get(found.get(1)).name()))) {
      throw new InputException(
          String.format(
              "%s: \"%s\" may be column \"%s\" or \"%s\"; give the whole name or the number of one",
              place,
              wanted,
              TextEncoding.shown(label(columns, found.get(0))),
              TextEncoding.shown(label(columns, found.get(1)))));
    }
    if (found.size() > 1) {
      throw new InputException(
          String.format(
              "%s: columns %s and %s are both called \"%s\"; give the number of one",
              place, found.get(0) + 1, found.get(1) + 1, wanted));
    }
    return found.isEmpty() ? -1 : found.get(0);
  }

  /** As {@link #find}, but a column that is not there is an error. */
  public static int require(List<Column> columns, String wanted, String place) {
    int index = find(columns, wanted, place);
    if (index < 0) {
      boolean foreign =
          !isAscii(wanted) && columns.stream().anyMatch(column -> !isAscii(column.name()));
      String advice = foreign ? ". If they look garbled, give --encoding" : "";
      throw new NoColumnException(
          place + ": no column \"" + wanted + "\"; " + list(columns) + advice);
    }
    return index;
  }

  public static boolean isAscii(String text) {
    return text.chars().allMatch(c -> c < 0x80);
  }

  public static String list(List<Column> columns) {
    List<String> labels = new ArrayList<>();
    for (int i = 0; i < Math.min(columns.size(), MAX_LISTED); i++) {
      String label = TextEncoding.shown(label(columns, i));
      labels.add(label.contains(",") ? '"' + label + '"' : label);
    }
    return "the columns are "
        + String.join(", ", labels)
        + (columns.size() > MAX_LISTED ? ", ..." : "");
  }

  /** What a flag must say to mean this column: its name, unless that could mean another. */
  public static String pin(List<Column> columns, int index) {
    String label = label(columns, index);
    return candidates(columns, label).equals(List.of(index)) ? label : Integer.toString(index + 1);
  }

  /** A column's name, or else its number. */
  public static String label(List<Column> columns, int index) {
    String name = columns.get(index).name();
    return name.isEmpty() ? Integer.toString(index + 1) : name;
  }

  private static List<Integer> matching(List<Column> columns, Predicate<String> test) {
    List<Integer> found = new ArrayList<>();
    for (int i = 0; i < columns.size(); i++) {
      if (test.test(columns.get(i).name())) {
        found.add(i);
      }
    }
    return found;
  }

  private static String fold(String name) {
    return Normalizer.normalize(name, Normalizer.Form.NFKC)
        .strip()
        .replaceAll("\\s+", " ")
        .toLowerCase(Locale.ROOT);
  }
}
