package dev.thimble.agent.format;

import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** One greenhouse log, from which the tests spell their files. */
final class Logs {
  /** More rows than a reader looks at to judge the layout. */
  static final int ROWS = 400;

  static final String HEADER = "time,temp,humidity\n";
  static final String CLEAN = HEADER + rows(0, ROWS);

  private Logs() {}

  /** Starts where day and month could be either, and shows which after the rows that are judged. */
  static LocalDateTime time(int row) {
    return LocalDateTime.of(2024, 3, 1, 0, 0, 7).plusMinutes(61L * row);
  }

  static String time(int row, String pattern) {
    return DateTimeFormatter.ofPattern(pattern, Locale.US).format(time(row));
  }

  static String temp(int row) {
    return String.format(Locale.ROOT, "%.2f", (row * 7919 % 4001 - 900) / 100.0);
  }

  static String row(int row) {
    return time(row) + "," + temp(row) + "," + (40 + row * 13 % 50) + "\n";
  }

  static String rows(int from, int to) {
    return IntStream.range(from, to).mapToObj(Logs::row).collect(Collectors.joining());
  }

  static String lines(IntFunction<String> line) {
    return IntStream.range(0, ROWS)
        .mapToObj(row -> line.apply(row) + "\n")
        .collect(Collectors.joining());
  }

  static String json() {
    return lines(i -> "{\"time\":\"" + time(i) + "\",\"temp\":" + temp(i) + ",\"ok\":true}");
  }
}
