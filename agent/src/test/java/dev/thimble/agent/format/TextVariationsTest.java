package dev.thimble.agent.format;

import static dev.thimble.agent.format.Logs.CLEAN;
import static dev.thimble.agent.format.Logs.HEADER;
import static dev.thimble.agent.format.Logs.ROWS;
import static dev.thimble.agent.format.Logs.lines;
import static dev.thimble.agent.format.Logs.rows;
import static dev.thimble.agent.format.Logs.temp;
import static dev.thimble.agent.format.Logs.time;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.thimble.agent.format.io.ReadOptions;
import java.nio.charset.Charset;
import java.time.ZoneOffset;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** Each way of saving one log gives the clean file's events: whole, piped, zipped and rewritten. */
class TextVariationsTest {
  private static final List<Double> VALUES =
      IntStream.range(0, ROWS).mapToObj(i -> Double.valueOf(temp(i))).toList();
  private static final List<String> TIMES =
      IntStream.range(0, ROWS).mapToObj(i -> time(i) + "Z").toList();
  private static final String TOP = rows(0, 100);
  private static final String MIDDLE = rows(100, 300);
  private static final String REST = rows(300, ROWS);
  private static final String BOM = "\uFEFF";

  @Test
  void theCleanFileIsReadAndWrittenAsItStands() {
    Trace trace = Trace.of(CLEAN);
    assertEquals(List.of(VALUES, TIMES), trace.events());
    assertEquals("temp", trace.valueName());
    assertEquals(CLEAN, new String(trace.written(), UTF_8));
  }

  @Test
  void theElementsOfAnArrayAreWrittenAsJsonLines() {
    byte[] written = Trace.of("[\n{\"v\":1},\n{\"v\":2}\n]\n").written();
    assertEquals("{\"v\":1}\n{\"v\":2}\n", new String(written, UTF_8));
  }

  @TestFactory
  Stream<DynamicTest> encodings() {
    String text = "time,température °C,humidity\r\n" + rows(0, ROWS).replace("\n", "\r\n");
    return Stream.of(
            "UTF-8",
            "+UTF-8",
            "UTF-16LE",
            "+UTF-16LE",
            "UTF-16BE",
            "+UTF-16BE",
            "+UTF-32LE",
            "latin1")
        .map(
            name ->
                dynamicTest(
                    name,
                    () -> {
                      Charset charset = Charset.forName(name.replace("+", ""));
                      byte[] bytes = ((name.startsWith("+") ? BOM : "") + text).getBytes(charset);
                      check(bytes, true, 0, "--column", "Température °C");
                      assertArrayEquals(bytes, Trace.of(bytes).written(), name);
                    }));
  }

  @TestFactory
  Stream<DynamicTest> layouts() {
    String quoted = CLEAN.replaceAll("[^,\n]+", "\"$0\"");
    return Stream.of(
        same("CR", CLEAN.replace('\n', '\r')),
        same("CRLF", CLEAN.replace("\n", "\r\n")),
        same("CR CR LF", CLEAN.replace("\n", "\r\r\n")),
        same("no last line end", CLEAN.strip()),
        same("semicolons", CLEAN.replace(',', ';')),
        same("decimal commas", CLEAN.replace(',', ';').replace('.', ',')),
        same("quoted decimal commas", quoted.replace('.', ',')),
        same("sep line", "sep=;\n" + CLEAN.replace(',', ';')),
        same("tabs", CLEAN.replace(',', '\t')),
        same("tabs and decimal commas", CLEAN.replace(',', '\t').replace('.', ',')),
        same("pipes", CLEAN.replace(',', '|')),
        same("runs of spaces", CLEAN.replace(",", "   ").replace("\n", " \n  ")),
        same("spaces, also in the time", CLEAN.replace(",", "  ").replace('T', ' ')),
        same("spaces after commas", CLEAN.replace(",", ", ")),
        same("trailing delimiters", CLEAN.replace("\n", ",\n")),
        same("quotes", quoted),
        same("delimiters in quotes", noted("\"a, \"\"b\"\", 7\"")),
        same("line ends in quotes", noted("\"a\n1,2,3\nb\"")),
        same("a quote inside a field", noted("5\" pipe")),
        same("title", "Greenhouse 3, north wall\n\n" + CLEAN),
        same("title with numbers", "Serial,20417\nInterval,60\n" + CLEAN),
        same("unit row", HEADER + "UTC,°C,%\n" + rows(0, ROWS)),
        same("comments", "# v2, 5 s\n" + between("# door opened, 3, 4\n") + "// end\n"),
        same("commented header", "# " + CLEAN),
        same("empty rows", "\n" + between("\n,,\n  \n") + "\n\n"),
        same("repeated header", between(HEADER)),
        same("repeated title", "Log\n" + between("Log\n" + HEADER)),
        same("joined files", BOM + between(BOM + HEADER)),
        same("no header", rows(0, ROWS)),
        same("column by number", rows(0, ROWS), "--column", "2"),
        same("column in another case", CLEAN, "--column", "TEMP"),
        same("column without its unit", CLEAN.replace("temp", "Temp (°C)"), "--column", "temp"),
        same("row numbers", "n,time,temp\n" + lines(i -> i + "," + time(i) + "," + temp(i))),
        same(
            "R's row labels",
            "time,temp\n" + lines(i -> "\"" + i + "\"," + time(i) + "," + temp(i)),
            "--column",
            "temp"),
        same("exponents", "time,temp\n" + lines(i -> time(i) + "," + temp(i) + "E+00")),
        same("names like readings", "when,5V,12V\n" + rows(0, ROWS), "--column", "5V"),
        same("units in cells", CLEAN.replaceAll("\\.\\d\\d", "$0 °C")),
        same(
            "keys in cells",
            lines(i -> time(i) + " n=" + i + " temp=" + temp(i) + "'C"),
            "--column",
            "temp"),
        same("typographic minus", CLEAN.replace(",-", ",−")),
        same("zeros after the last line", CLEAN + "\0".repeat(5000)),
        same("zeros between lines", between("\0".repeat(700))));
  }

  @TestFactory
  Stream<DynamicTest> rowsWithNoReading() {
    Stream<DynamicTest> spellings =
        Stream.of("", "NA", "NaN", "nan", "null", "#N/A", "-", "inf", "1e999", "error")
            .map(none -> skips("[" + none + "]", 2, between(time(0) + "," + none + ",50\n")));
    return Stream.concat(
        spellings,
        Stream.of(
            skips("sentinel", 2, between(time(0) + ",-200.0,50\n"), "--missing", "-200"),
            skips("first row", 1, HEADER + time(0) + ",NA,50\n" + rows(0, ROWS)),
            skips("cut in the time", 1, CLEAN + "2024-03-1"),
            skips("cut in the value", 1, CLEAN + time(0) + ",2"),
            skips("cut, then zeros", 1, CLEAN + time(0) + ",2" + "\0".repeat(4096)),
            skips("cut, zeros, restart", 2, between(time(0) + ",2" + "\0".repeat(999))),
            skips("cut, then restart", 2, between(time(0) + ",2,5" + Logs.row(0))),
            skips("total", 1, CLEAN + "Total,4410.5,25800\n"),
            skips("another unit", 1, CLEAN.replaceAll("\\.\\d\\d", "$0 V") + time(0) + ",5 mV,1\n"),
            skips("JSON cut, then restart", 1, Logs.json() + "{\"temp\":2,\"o{\"temp\":3}\n"),
            skips("JSON without a line end", 1, Logs.json() + "{\"temp\":2}{\"temp\":3}\n"),
            skips("JSON null", 1, Logs.json() + "{\"temp\":null}\n"),
            skips("JSON cut off", 1, Logs.json() + "{\"temp\":2")));
  }

  @TestFactory
  Stream<DynamicTest> times() {
    Stream<DynamicTest> spelled =
        Stream.of(
                "yyyy-MM-dd HH:mm:ss",
                "yyyy-MM-dd'T'HH:mm:ss.SSS'Z'",
                "yyyy/MM/dd HH:mm:ss",
                "dd/MM/yyyy HH:mm:ss",
                "dd.MM.yyyy HH:mm:ss",
                "MM/dd/yyyy HH:mm:ss",
                "M/d/yy h:mm:ss a",
                "dd-MMM-yyyy HH:mm:ss",
                "EEE MMM d HH:mm:ss yyyy",
                "'\"'MMMM d, yyyy h:mm:ss a'\"'",
                "yyyyMMdd'T'HHmmss",
                "yyyyMMddHHmmss")
            .map(pattern -> timed(pattern, "time", i -> time(i, pattern)));
    return Stream.concat(
        spelled,
        Stream.of(
            same("date's output", lines(i -> time(i, "EEE MMM d HH:mm:ss 'CET' yyyy ") + temp(i))),
            same(
                "date's output, day first",
                lines(i -> time(i, "EEE dd MMM yyyy hh:mm:ss a 'UTC' ") + temp(i))),
            same("brackets", lines(i -> "(" + seconds(i) + ".000000) can0 " + temp(i))),
            same("parts with no header", lines(i -> time(i, "yyyy,M,d,H,m,s,") + temp(i))),
            timed("parts", "Year,Month,Day,Hour,Min,Sec", i -> time(i, "yyyy,M,d,H,m,s")),
            timed("a date and parts", "date,hour,minute,second", i -> time(i, "yyyy-MM-dd,H,m,s")),
            timed("packed clock", "date,time", i -> time(i, "yyyy-MM-dd,HHmmss")),
            timed(
                "one letter for AM",
                "Date,Time",
                i -> time(i, "yyyy-MM-dd,h:mm:ss a").replace("AM", "a").replace("PM", "p")),
            timed("offset", "time", i -> time(i).plusMinutes(330) + "+05:30"),
            timed("two columns", "date,time", i -> time(i, "yyyy-MM-dd,HH:mm:ss")),
            timed("clock first", "time,date", i -> time(i, "HH:mm:ss,yyyy-MM-dd")),
            timed("dotted clock", "Date,Time", i -> time(i, "dd/MM/yyyy,HH.mm.ss")),
            timed("seconds", "ts", i -> seconds(i) + ""),
            timed("seconds with decimals", "ts", i -> seconds(i) + ".000"),
            timed("milliseconds", "timestamp", i -> seconds(i) + "000"),
            timed("microseconds", "t", i -> seconds(i) + "000000"),
            timed("nanoseconds", "time", i -> seconds(i) + "000000000"),
            timed("spreadsheet days", "date", i -> 25_569 + seconds(i) / 86_400.0 + "")));
  }

  @TestFactory
  Stream<DynamicTest> jsonLines() {
    String json = Logs.json();
    return Stream.of(
        same("plain", json),
        same("mark and CRLF", BOM + json.replace("\n", "\r\n")),
        same("blanks", json.replace("\":", "\" : ").replace(",", ", ")),
        same("numbers as strings", json.replaceAll("\"temp\":([^,]+)", "\"temp\":\"$1\"")),
        same("array", "[\n" + json.replace("\n", ",\n") + "]\n"),
        same("key in another case", json, "--column", "Temp"),
        same("nested", json.replaceAll("\"temp\":[^,]+", "\"air\":{$0}"), "--column", "air.temp"),
        same("decoys", json.replace("{", "{\"a\":\"\\\"temp\\\":1\",\"b\":[{\"temp\":2}],")),
        same(
            "keys in any order",
            lines(
                i ->
                    String.format(
                        i % 2 == 0 ? "{\"ts\":%s,\"v\":%s}" : "{\"v\":%2$s,\"ts\":%1$s}",
                        seconds(i),
                        temp(i)))));
  }

  @TestFactory
  Stream<DynamicTest> numbersWithoutTimes() {
    String numbers = lines(Logs::temp);
    return Stream.of(
            numbers,
            "temp\n" + numbers,
            "temp\n" + numbers.replace('.', ','),
            BOM + numbers.replace("\n", "\r\n"),
            numbers.replace("\n", " \n\t"),
            lines(i -> "temp=" + temp(i) + "'C"),
            lines(i -> time(i, "MMM d HH:mm:ss ") + temp(i)),
            "# from the roof\n" + numbers.replace("\n", "\n\n"))
        .map(text -> dynamicTest("numbers", () -> check(text.getBytes(UTF_8), false, 0)));
  }

  private static long seconds(int row) {
    return time(row).toEpochSecond(ZoneOffset.UTC);
  }

  /** Puts text among the rows from which the layout is judged, and again after them. */
  private static String between(String text) {
    return HEADER + TOP + text + MIDDLE + text + REST;
  }

  private static String noted(String note) {
    return "time,note,temp\n"
        + lines(i -> time(i) + "," + (i % 3 == 0 ? note : "x") + "," + temp(i));
  }

  private static DynamicTest timed(String name, String header, IntFunction<String> time) {
    return same(name, header + ",temp\n" + lines(i -> time.apply(i) + "," + temp(i)));
  }

  private static DynamicTest same(String name, String text, String... flags) {
    return skips(name, 0, text, flags);
  }

  private static DynamicTest skips(String name, int skipped, String text, String... flags) {
    return dynamicTest(name, () -> check(text.getBytes(UTF_8), true, skipped, flags));
  }

  private static void check(byte[] bytes, boolean timed, int skipped, String... flags) {
    Trace trace = Trace.of(bytes, flags);
    assertEquals(VALUES, trace.values());
    assertEquals(timed ? TIMES : TIMES.stream().map(time -> "-").toList(), trace.times());
    assertEquals(skipped, trace.skipped(), trace.firstSkipped());
    LayoutPropertiesTest.assertPinned(bytes, flags);
    ReadOptions options = Trace.flags(flags);
    for (Trace other :
        List.of(
            Trace.of(Trace.pipe(bytes, 1), options),
            Trace.of(Trace.pipe(bytes, 333), options),
            Trace.of(Trace.pipe(Trace.gzip(bytes), 7), options))) {
      assertEquals(trace.events(), other.events());
      assertEquals(trace.firstSkipped(), other.firstSkipped());
      assertArrayEquals(trace.written(), other.written());
    }
    assertEquals(trace.events(), Trace.of(trace.written(), flags).events(), "rewritten");
    assertEquals(
        VALUES, Trace.of(Traces.openLive(Trace.pipe(bytes, 1), "in", options)).values(), "live");
    if (timed) {
      assertEquals(TIMES, Trace.of(Trace.open(bytes, options.withNeedsTimes(true))).times());
    }
  }
}
