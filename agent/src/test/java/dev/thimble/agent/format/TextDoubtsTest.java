package dev.thimble.agent.format;

import static dev.thimble.agent.format.Trace.assertHolds;
import static dev.thimble.agent.format.Trace.assertRefused;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.support.UsageException;
import java.nio.charset.Charset;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What the content cannot settle gets a message with the cause and the flag, which then works. */
class TextDoubtsTest {
  private static final String DATES = "date,v\n01/02/2024,5\n01/03/2024,6\n";

  private static Trace withTimes(String text, String... flags) {
    return Trace.of(Trace.open(text.getBytes(UTF_8), Trace.flags(flags).withNeedsTimes(true)));
  }

  @Test
  void aDoubtAboutDatesBlocksOnlyWhatNeedsThem() {
    assertEquals(List.of(List.of(5.0, 6.0), List.of("-", "-")), Trace.of(DATES).events());
    assertRefused(() -> withTimes(DATES), "in:2", "--date-order");
    assertEquals("2024-02-01T00:00:00Z", withTimes(DATES, "--date-order", "dmy").times().get(0));
    assertEquals("2024-01-02T00:00:00Z", withTimes(DATES, "--date-order", "mdy").times().get(0));
  }

  @Test
  void timesInNoKnownUnit() {
    String text = "time,v\n100,5\n200,6\n";
    assertEquals(List.of(5.0, 6.0), Trace.of(text).values());
    assertRefused(() -> withTimes(text), "--time-unit");
    assertEquals("1970-01-01T00:00:00.100Z", withTimes(text, "--time-unit", "ms").times().get(0));
  }

  @Test
  void onlyAZoneMakesTimesUtc() {
    assertFalse(Trace.of("t,v\n2024-01-01 10:00,1\n").zoned());
    assertTrue(Trace.of("t,v\n2024-01-01 10:00Z,1\n").zoned());
    assertTrue(Trace.of("t,v\n1700000000,1\n").zoned());
  }

  @Test
  void oneNumberOrTwoColumns() {
    String text = "21,5\n20,75\n22,1\n\n";
    assertRefused(() -> Trace.of(text), "22,1", "--decimal comma", "--delimiter comma");
    assertEquals(List.of(21.5, 20.75, 22.1), Trace.of(text, "--decimal", "comma").values());
    assertEquals(List.of(21.0, 20.0, 22.0), Trace.of(text, "--delimiter", "comma").values());
  }

  @Test
  void decimalsOrThousands() {
    String text = "site\tv\na\t1,234\nb\t2,500\n";
    assertRefused(() -> Trace.of(text), "in:2", "\"1,234\"", "--decimal");
    assertEquals(List.of(1.234, 2.5), Trace.of(text, "--decimal", "comma").values());
    assertEquals(List.of(1234.0, 2500.0), Trace.of(text, "--decimal", "point").values());
    assertEquals(List.of(1234.0, 2.5), Trace.of("s;v\na;1.234\nb;2,5\n").values());
  }

  @Test
  void unquotedDecimalCommasBetweenCommas() {
    assertRefused(
        () -> Trace.of("time,v\n2024-01-01,21,5\n2024-01-02,20,1\n"), "in:2", "decimal commas");
  }

  @Test
  void columnsThatAreMissingOrTwice() {
    assertRefused(
        () -> Trace.of(Logs.CLEAN, "--column", "tmp"),
        "no column \"tmp\"; the columns are time, temp, humidity");
    assertRefused(() -> Trace.of("v,v\n1,2\n", "--column", "v"), "columns 1 and 2", "number");
    assertRefused(() -> Trace.of("a,b\nx,y\nz,w\n"), "no column holds numbers", "--delimiter");
    assertRefused(() -> Trace.of(Logs.CLEAN + "time,humidity,temp\n"), "in:402", "moves column");
    assertEquals(List.of(2.0), Trace.of("v,V\n1,2\n", "--column", "V").values());
  }

  @Test
  void aCodePageIsNamedByAFlag() {
    byte[] text = "день;тепло\n3;2,5\n".getBytes(Charset.forName("windows-1251"));
    assertRefused(() -> Trace.of(text, "--column", "тепло"), "no column", "--encoding");
    assertEquals(
        List.of(2.5), Trace.of(text, "--column", "тепло", "--encoding", "windows-1251").values());
  }

  @Test
  void headerAndDelimiterCanBeGiven() {
    assertEquals(
        List.of(2.5), Trace.of("440,550\n1.5,2.5\n", "--header", "1", "--column", "550").values());
    assertEquals(
        List.of(2.0), Trace.of("a:b\n1:2\n", "--delimiter", ":", "--column", "b").values());
    assertThrows(UsageException.class, () -> Trace.flags("--delimiter", "ab"));
  }

  @Test
  void theFirstSkippedRecordIsShownAsHarmlessText() {
    Trace trace = Trace.of(Logs.CLEAN + "2024-04-01,\u001b[2Jbad,1\n2024-04-02,NA,1\n");
    assertEquals(2, trace.skipped());
    assertEquals("in:402: no reading in column temp: 2024-04-01,?[2Jbad,1", trace.firstSkipped());
  }

  @Test
  void aValueThatEndsAnOpenOrShortRowIsCutOffIfItLacksTheUsualDecimals() {
    String numbers = Logs.lines(Logs::temp);
    assertEquals(0, Trace.of(numbers + "21.25").skipped());
    assertHolds(Trace.of(numbers + "21.2").firstSkipped(), "in:401", "cut off");
    assertEquals(0, Trace.of(Logs.CLEAN + "2024-04-01,21.25\n").skipped());
    assertHolds(Trace.of(Logs.CLEAN + "2024-04-01,2\n").firstSkipped(), "in:402", "cut off");
  }

  @Test
  void inputWithNoRowsHasNoEvents() {
    for (String text : List.of("", "\n\n", "\0\0\0", "\uFEFF", "time,temp\n", "# nothing yet\n")) {
      assertEquals(List.of(), Trace.of(text).values());
      assertEquals(0, Trace.of(text, "--column", "temp").skipped());
    }
  }

  @Test
  void otherFormatsAreNamed() {
    assertRefused(() -> Trace.of("PK\3\4abc"), "spreadsheet", "CSV");
    assertRefused(() -> Trace.of("\177ELF\2\1\1\3\4\5"), "binary");

    assertRefused(() -> Traces.open("no/such.csv", ReadOptions.DEFAULTS), "no/such.csv", "no such");
  }

  @Test
  void weightsChangesAndWholeValuesAreExact() {
    byte[] text = "v,w,c\n9007199254740993,2.5,-1\n2.5,3,0.5\n1,-1,1\n".getBytes(UTF_8);
    try (EventReader reader = Trace.open(text, Trace.flags("--weight", "w", "--change", "c"))) {
      assertTrue(reader.next() && reader.isWhole());
      assertEquals(9_007_199_254_740_993L, reader.wholeValue());
      assertEquals(2.5, reader.weight());
      assertEquals(-1, reader.change());
      assertRefused(reader::wholeWeight, "in:2", "\"2.5\"");
      assertTrue(reader.next());
      assertFalse(reader.isWhole());
      assertEquals(3, reader.wholeWeight());
      assertRefused(reader::change, "in:3", "\"0.5\"");
      assertRefused(reader::next, "in:4", "negative");
    }
  }

  @Test
  void placesCountTheLinesInsideQuotes() {
    String text = "note,v\n\"a\nb\",1\nc,2\nd,NA\n";
    for (String end : List.of("\n", "\r\n", "\r")) {
      assertHolds(Trace.of(text.replace("\n", end)).firstSkipped(), "in:5:");
    }
  }
}
