package dev.thimble.agent.format.text.time;

import dev.thimble.agent.format.number.DateOrders;
import dev.thimble.agent.format.number.DateText;
import dev.thimble.agent.format.text.column.Cell;
import dev.thimble.agent.format.text.column.Cell.Kind;
import dev.thimble.agent.format.text.column.Column;
import dev.thimble.agent.format.text.column.Names;
import dev.thimble.agent.format.text.column.Vocabulary;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Finds dates and times of day that are spread over several columns. */
public final class Calendars {

  private static final int ROWS_TO_TRUST_A_CLOCK = 3;

  private Calendars() {}

  static boolean namesClock(String name) {
    return Vocabulary.TIME_OF_DAY.names(name)
        || Vocabulary.HOUR.names(name)
        || Names.wordsOf(name).equals(List.of("time", "utc"));
  }

  /** Whether numbers of four digits rise while the date stays. */
  static boolean looksLikeClock(Column column, Column dates) {
    List<Cell> cells = column.cells();
    for (int i = 1; i < Math.min(cells.size(), dates.cells().size()); i++) {
      if (cells.get(i).number() <= cells.get(i - 1).number()
          && dates.cells().get(i).equals(dates.cells().get(i - 1))) {
        return false;
      }
    }
    return cells.size() >= ROWS_TO_TRUST_A_CLOCK && column.isSpelled("([01]\\d|2[0-3])[0-5][05]");
  }

  /** The columns of year, month and day, and of as much of the time of day as there is; or none. */
  static List<Integer> parts(List<Column> columns) {
    for (int at = 0; at + 2 < columns.size(); at++) {
      for (int[] order : new int[][] {{0, 1, 2}, {2, 1, 0}, {2, 0, 1}}) {
        Column year = columns.get(at + order[0]);
        boolean unnamed = year.name().isEmpty() && at == 0 && order[0] == 0 && columns.size() > 3;
        if ((isPart(year, Vocabulary.YEAR, 1824, 2261)
                || (isPart(year, Vocabulary.YEAR, 0, 99) && !year.name().isEmpty()))
            && (unnamed ? year.isWithin(1970, 2100) : !year.name().isEmpty())
            && isPart(columns.get(at + order[1]), Vocabulary.MONTH, 1, 12)
            && isPart(columns.get(at + order[2]), Vocabulary.DAY, 1, 31)) {
          List<Integer> parts =
              new ArrayList<>(List.of(at + order[0], at + order[1], at + order[2]));
          parts.addAll(clockParts(columns, at + 3));
          boolean clockUnread =
              parts.size() == 3
                  && columns.stream().anyMatch(c -> c.kind() == Kind.CLOCK || namesClock(c.name()));
          return clockUnread ? List.of() : parts;
        }
      }
    }
    return List.of();
  }

  /** The columns of hour, minute and second that stand from an index on. The last has a reading. */
  static List<Integer> clockParts(List<Column> columns, int hour) {
    List<Vocabulary> names = List.of(Vocabulary.HOUR, Vocabulary.MINUTE, Vocabulary.SECOND);
    List<Integer> parts = new ArrayList<>();
    for (int i = 0; i < names.size() && hour + i < columns.size(); i++) {
      Column column = columns.get(hour + i);
      boolean last = hour + i + 1 == columns.size();
      if (!isPart(column, names.get(i), 0, i == 0 ? 24 : 60) || (last && column.name().isEmpty())) {
        break;
      }
      parts.add(hour + i);
    }
    return parts;
  }

  private static boolean isPart(Column column, Vocabulary names, int least, int most) {
    return column.isWithin(least, most)
        && (column.name().isEmpty() ? column.isSpelled("\\d+") : names.names(column.name()));
  }

  /** The columns of "Wed 13 Mar 10:00:00 GMT 2024", as {@code date} prints it; or none. */
  public static List<Integer> spelledAround(List<Column> columns, int clock) {
    DateText date = new DateText();
    for (int first = Math.max(0, clock - 4); first < clock - 1; first++) {
      // Without a weekday, a number after the time of day is a reading, and not the year.
      int most = first < clock - 2 ? Math.min(clock + 3, columns.size() - 1) : clock;
      for (int last = most; last >= clock; last--) {
        List<Column> span = columns.subList(first, last + 1);
        if (span.stream()
            .anyMatch(column -> column.typical().isEmpty() || column.kind() == Kind.MISSING)) {
          continue;
        }
        String text =
            span.stream()
                .map(column -> column.typical().get(0).raw())
                .collect(Collectors.joining(" "));
        byte[] bytes = text.getBytes(StandardCharsets.ISO_8859_1);
        if (text.matches("(.* )?\\d{4}( .*)?")
            && date.parse(bytes, 0, bytes.length)
            && date.hasDate()
            && DateOrders.isValid(date)
            && (last == clock
                || columns.get(last).kind() == Kind.TEXT
                || columns.get(last).isWithin(1970, 2100))) {
          return IntStream.rangeClosed(first, last).boxed().toList();
        }
      }
    }
    return List.of();
  }

  /** Whether a column is the day of "Dec 21 15:04:05", as syslog writes it, split at its blanks. */
  public static boolean isDayBeforeClock(List<Column> columns, int index) {
    return index > 0
        && index + 1 < columns.size()
        && columns.get(index).isWhole()
        && columns.get(index).isWithin(1, 31)
        && columns.get(index + 1).kind() == Kind.CLOCK
        && columns.get(index - 1).isSpelled("\\p{Alpha}{3}");
  }
}
