package dev.thimble.agent.format;

import static dev.thimble.agent.format.ManyResultsTest.open;
import static dev.thimble.agent.format.ManyResultsTest.records;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.source.Live;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Lines as devices write them give exactly the readings that were put in, however they are saved.
 */
class DeviceLogsTest {
  /**
   * How a device spells a reading: V stands for it, N for a counter, H for another quantity, and T,
   * C, D and E for its time in ISO form, as a clock, as date prints it and in seconds.
   *
   * @param timed whether the lines tell their full time
   */
  record Shape(String column, boolean timed, String template) {
    String spell(int row, String value) {
      long seconds = Logs.time(row).toEpochSecond(ZoneOffset.UTC);
      return template
          .replace("<V>", value)
          .replace("<N>", "" + (row + 1))
          .replace("<H>", "" + (40 + row * 13 % 50))
          .replace("<T>", Logs.time(row).toString())
          .replace("<C>", Logs.time(row, "HH:mm:ss.SSS"))
          .replace("<D>", Logs.time(row, "EEE d MMM HH:mm:ss 'GMT' yyyy"))
          .replace("<E>", "" + seconds);
    }

    String log(int rows) {
      return IntStream.range(0, rows)
          .mapToObj(i -> spell(i, Logs.temp(i)))
          .collect(Collectors.joining());
    }
  }

  static final List<Shape> NAMED =
      List.of(
          new Shape("temp", false, "temp=<V>'C\n"),
          new Shape("temp", false, "temp=<V>\nhum=<H>\n"),
          new Shape("temp", false, "temp:<V>,hum:<H>\n"),
          new Shape("temp", false, "<C> -> Temp: <V> C\n<C> -> Humidity: <H> %\n"),
          new Shape("temp", false, "Temp = <V> *C\nApprox. Altitude = <H> m\n\n"),
          new Shape("temp", false, "Temp: <V>°C 70.7°F  Heat index: <H>°C\n"),
          new Shape("temp", false, "Mar 13 10:00:00 pi logger[71]: INFO Temp (C): <V>\n"),
          new Shape("temp", false, "{'id': 7, 'temp': <V>}\n"),
          new Shape("temp", true, "<D> temp=<V>'C\n"),
          new Shape("temp", true, "[<T>] seq=<N> temp=<V> hum=<H>\n"),
          new Shape("temp", true, "time=<T> level=info msg=\"read 2: ok\" temp=<V>\n"),
          new Shape("temp", true, "air,room=back\\ shed temp=<V>,hum=<H>i <E>000000000\n"),
          new Shape(
              "Tank level",
              false,
              "<C> -> Waking up\n<C> -> Tank level: <V> cm\n<C> -> Sent 12 bytes\n"),
          new Shape(
              "Core 0",
              false,
              "Core 0:  <V>°C  (high = +80.0°C)\nCore 1:  <H>.0°C  (high = +80.0°C)\n"),
          new Shape(
              "time",
              false,
              "64 bytes from a.example (192.0.2.1): icmp_seq=<N> ttl=57 time=<V> ms\n"),
          new Shape(
              "time",
              true,
              "[<E>.000000] 64 bytes from 2001:db8::1: icmp_seq=<N> ttl=57 time=<V> ms\n"));

  static final List<Shape> OTHERS =
      List.of(
          new Shape("temp", true, "temp,room=shed value=<V> <E>\nhum,room=shed value=<H> <E>\n"),
          new Shape("temp", false, "home/temp <V>\nhome/hum <H>\n"),
          new Shape("temp", false, "zigbee2mqtt/back shed {\"id\":7,\"temp\":<V>}\n"),
          new Shape("temp", true, "<T> tele/plug {\"temp\": <V>, \"hum\": <H>}\n"),
          new Shape(
              "air.temp",
              true,
              "{\n  \"time\": \"<T>\",\n  \"air\": {\n    \"temp\": <V>\n  }\n}\n"),
          new Shape("2", true, "[<E>, <V>]\n"));

  static Stream<Shape> shapes() {
    return Stream.concat(NAMED.stream(), OTHERS.stream());
  }

  private static List<Double> temps(int rows) {
    return IntStream.range(0, rows).mapToObj(i -> Double.valueOf(Logs.temp(i))).toList();
  }

  @ParameterizedTest
  @MethodSource("shapes")
  void eachShapeIsReadHoweverItIsSaved(Shape shape) {
    for (int rows : List.of(3, 230)) {
      String log = shape.log(rows);
      List<String> times =
          IntStream.range(0, rows).mapToObj(i -> shape.timed ? Logs.time(i) + "Z" : "-").toList();
      List<Object> expected = List.of(temps(rows), times);
      List<byte[]> savings = new ArrayList<>(List.of(log.getBytes(UTF_16)));
      for (String text :
          List.of(
              log,
              log.replace("\n", "\r\n"),
              "\uFEFF" + log,
              log.toUpperCase(Locale.ROOT),
              log.replaceAll("(?<!\\\\) ", "\t"),
              "\n" + log.replace("\n", "\n\n"))) {
        savings.add(text.getBytes(UTF_8));
      }
      for (byte[] bytes : savings) {
        String about = "saving " + savings.indexOf(bytes) + " of " + rows + " rows: " + shape;
        assertEquals(expected, Trace.of(bytes).events(), about);
        Trace named = Trace.of(bytes, "--column", shape.column);
        assertEquals(expected, named.events(), about);
        assertEquals(expected, Trace.of(named.written(), "--column", shape.column).events(), about);
      }
      for (ReadOptions options : List.of(Trace.flags(), Trace.flags("--column", shape.column))) {
        assertEquals(
            temps(rows),
            Trace.of(Traces.openLive(Trace.pipe(log.getBytes(UTF_8), 1), "in", options)).values(),
            "live " + shape);
      }
    }
  }

  @Test
  void randomMixesOfShapesGiveExactlyTheReadingsThatWereWritten() {
    List<String> stamps =
        List.of("", "<C> -> ", "<D> ", "[<T>] ", "<E> ", "<T> WARN ", "pi app[9]: ");
    List<String> others =
        List.of(
            "hum=<H>", "Air pressure: 10<H>.5 hPa", "rssi:-<H>", "mode=auto", "Out temp = <H> C");
    List<String> chatter =
        List.of("Waking up", "Sent <H> bytes to 192.0.2.1:80", "", "Error: no reply", "tempo=<H>");
    List<String> signs = List.of("=", ":", ": ", " = ", ":\t");
    for (int seed = 0; seed < 300; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      String unit = pick(List.of("", " C", "°C", "'C", " deg C"), random);
      StringBuilder log = new StringBuilder();
      List<Double> written = new ArrayList<>();
      for (int row = 0, rows = 2 + random.nextInt(seed % 10 == 0 ? 400 : 30); row < rows; row++) {
        List<String> parts = new ArrayList<>();
        for (int left = random.nextInt(3); left > 0; left--) {
          parts.add(pick(others, random));
        }
        String value =
            String.format(Locale.ROOT, "%." + random.nextInt(4) + "f", random.nextDouble(-40, 125));
        if (row == 1 || random.nextInt(3) > 0) {
          String name = pick(List.of("temp", "Temp", "TEMP"), random);
          parts.add(random.nextInt(parts.size() + 1), name + pick(signs, random) + "<V>" + unit);
          written.add(Double.parseDouble(value) + 0.0);
        }
        String line =
            parts.isEmpty()
                ? pick(chatter, random)
                : String.join(pick(List.of(" ", ", ", "\t", " | "), random), parts);
        log.append(new Shape("", false, pick(stamps, random) + line + "\n").spell(row, value));
      }
      byte[] bytes = log.toString().getBytes(UTF_8);
      assertEquals(written, Trace.of(bytes, "--column", "temp").values(), log::toString);
      assertEquals(
          written,
          Trace.of(Traces.openLive(Trace.pipe(bytes, 40), "in", Trace.flags("--column", "temp")))
              .values(),
          log::toString);
    }
  }

  private static String pick(List<String> choices, SplittableRandom random) {
    return choices.get(random.nextInt(choices.size()));
  }

  @Test
  void anotherQuantityIsNoFaultButAFailedReadingOrAnotherUnitIs() {
    Trace trace =
        Trace.of("Temp: 1.5 C\nHum: 40 %\nTemp: nan C\nHum: nan\nTemp: 70.1 F\nTemp: 2.5 C\n?#x\n");
    assertThat(trace.values()).containsExactly(1.5, 2.5);
    assertThat(trace.skipped()).isEqualTo(3);
    assertThat(trace.firstSkipped()).isEqualTo("in:3: no reading in column Temp: Temp: nan C");
    assertThat(
            records(
                open(
                    "a=1 id=x\nb=2 id=y\na=3 b=? id=x\n",
                    "--column",
                    "a",
                    "--column",
                    "b",
                    "--per",
                    "id")))
        .containsExactly("x 1.0 _", "y _ 2.0", "x 3.0 ?");
  }

  @Test
  void namesAreWholePhrasesAndALastWordMustBeOfOneOnly() {
    String log = "In temp: 1\nOut temp: 2\nTank level: 3\nt=4 T=5\n".repeat(2);
    assertThat(Trace.of(log, "--column", "out  temp").values()).containsOnly(2.0);
    assertThat(Trace.of(log, "--column", "level").values()).containsOnly(3.0);
    assertThat(Trace.of(log, "--column", "T").values()).containsOnly(5.0);
    Trace.assertRefused(() -> Trace.of(log, "--column", "temp"), "In temp", "Out temp");
    assertThat(Trace.of(new Shape("", false, "Reading <N> Temp: <V>\n").log(40)).values())
        .isEqualTo(temps(40));
    assertThat(records(open("room: shed temp: 1\nroom: attic temp: 2\n", "--per", "room")))
        .containsExactly("shed 1.0", "attic 2.0");
  }

  @Test
  void aNameStartsAfterWhateverEndsTheValueBeforeIt() {
    assertThat(Trace.of("temperature: 23.8^C  pH:3.07\n".repeat(2), "--column", "pH").valueName())
        .isEqualTo("pH");
    assertThat(Trace.of("T:15.3C/59.5F H:41.4%\n".repeat(2), "--column", "H").valueName())
        .isEqualTo("H");
    String glued = "Uptime: 0:1Humidity: 96%\nUptime: 0:2Soil humidity:123\n".repeat(2);
    assertThat(Trace.of(glued, "--column", "Humidity").values()).containsExactly(96.0, 96.0);
  }

  @Test
  void linesThatDifferOnlyInDigitsMayStillDifferInNamesAndUnits() {
    assertThat(Trace.of("pm10=1\npm25=2\npm10=3\npm25=4\n", "--column", "pm25").values())
        .containsExactly(2.0, 4.0);
    assertThat(Trace.of("x: 1 g/m3\nx: 2 g/m2\nx: 3 g/m3\n").values()).containsExactly(1.0, 3.0);
  }

  @Test
  void tablesAndColumnNumbersKeepTheirMeaning() {
    assertThat(Trace.of("10:00:01 a=1 b=2\n10:00:02 a=3 b=4\n", "--column", "3").values())
        .containsExactly(2.0, 4.0);
    assertThat(Trace.of("21.5 rssi=-70\n20.5 rssi=-71\n").values()).containsExactly(21.5, 20.5);
    assertThat(Trace.of("v,note\n1.5,retry: 3\n2.5,retry: 4\n").values()).containsExactly(1.5, 2.5);
    assertThat(Trace.of("Serial: 7\nInterval: 60\nv,w\n1.5,2\n").values()).containsExactly(1.5);
    assertThat(Trace.of("a:1,b:2\na:3,b:4\n", "--column", "2").values()).containsExactly(2.0, 4.0);
  }

  @Test
  void arraysAndTheListInsideADocumentAreRecords() {
    for (String json :
        List.of(
            "[{\"v\":1.5},{\"v\":2.5}]",
            "[1.5, 2.5]",
            "[\n  1.5,\n  2.5\n]\n",
            "[[\"2024-01-01T10:00\",1.5],\n [\"2024-01-01T11:00\",\n 2.5]]",
            "{\"channel\":{\"id\":9},\"feeds\":[{\"entry_id\":1,\"v\":\"1.5\"},{\"entry_id\":2,\"v\":\"2.5\"}],\"n\":2}",
            "Starting\n{\n \"v\": 1.5\n}\n{\n \"v\": 9\n{\n \"v\": 2.5\n}\n")) {
      assertThat(Trace.of(json).values()).as(json).containsExactly(1.5, 2.5);
    }
    assertThat(Trace.of("[\n {\n  \"v\": 1\n },\n {\n  \"v\": null\n }\n]").firstSkipped())
        .startsWith("in:5: no reading");
  }

  @Test
  void theFieldsOfAnInfluxExportStayApart() {
    String head =
        "#group,false,false,true,false,false,true\n,result,table,_start,_time,_value,_field\n";
    String row = ",,%s,2024-03-13T09:00:00Z,2024-03-13T1%s:00:00Z,%s,%s\n";
    String export =
        head
            + row.formatted(0, 0, 21.5, "temp")
            + row.formatted(0, 1, 22.5, "temp")
            + "\n"
            + head
            + row.formatted(1, 0, 40, "hum");
    Trace first = Trace.of(export);
    assertThat(first.events())
        .containsExactly(
            List.of(21.5, 22.5), List.of("2024-03-13T10:00:00Z", "2024-03-13T11:00:00Z"));
    assertThat(first.skipped()).isZero();
    assertThat(Trace.of(export, "--column", "hum").values()).containsExactly(40.0);
    assertThat(records(open(export, "--per", "_field")))
        .containsExactly("temp 21.5", "temp 22.5", "hum 40.0");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "sensor_id,lat,lon,alt | 17,10.5,20.5,30",
        "channel,battery_ok,ttl | 2,1,57",
        "Year,Month,Day,Hour,Min | 2024,3,13,10,0",
        "Time (s),uptime,seqNo | 0.5,100,7",
        "nodeId,status,location | 5,200,9031"
      })
  void theDefaultColumnIsAMeasurementEvenIfItIsSteady(String names, String cells) {
    assertThat(Trace.of(names + ",reading\n" + (cells + ",21\n").repeat(9)).valueName())
        .isEqualTo("reading");
  }

  @Test
  void aMeasurementMayHaveALabelsName() {
    assertThat(Trace.of("sensor,out\n512,1\n530,2\n498,1\n").valueName()).isEqualTo("sensor");
    assertThat(Trace.of("ch1,ch2\n1,2\n1,2\n").valueName()).isEqualTo("ch1");
    assertThat(Trace.of("id\n4\n9\n").values()).containsExactly(4.0, 9.0);
  }

  @Test
  void headersMayBeShortOrInTwoRowsAndNoFirstRowIsLost() {
    assertThat(
            Trace.of("n\tTemps\n0\t1.5\t2\t3\t4\n1\t2.5\t2\t3\t4\n", "--column", "Temps").values())
        .containsExactly(1.5, 2.5);
    String two = "\tTemp\tHi\nDate\tOut\tTemp\n2024-01-01\t1.5\t2.5\n";
    assertThat(Trace.of(two).valueName()).isEqualTo("Temp Out");
    assertThat(Trace.of(two, "--column", "Out").values()).containsExactly(1.5);
    assertThat(Trace.of("$A,1.5,x\n$B,x,2,3,4\n$A,2.5,x\n$B,x,2,3,4\n", "--column", "2").values())
        .containsExactly(1.5, 2.5);
    assertThat(Trace.of("shed,ERR\nshed,1.5\nshed,2.5\n").skipped()).isEqualTo(1);
    assertThat(Trace.of(".37,55.0\n" + "7,21.50,55.0\n".repeat(3), "--column", "2").firstSkipped())
        .contains("in:1", ".37");
  }

  @Test
  void aTimeOfDayThatCannotBeReadIsNotMidnight() {
    String log = "Date,Time,v\n2024-03-13,%s,1.5\n2024-03-13,%s,2.5\n";
    assertThat(Trace.of(log.formatted("30", "1030")).times())
        .containsExactly("2024-03-13T00:30:00Z", "2024-03-13T10:30:00Z");
    assertThat(Trace.of(log.formatted("dawn", "noon")).times()).containsOnly("-");
    assertThat(Trace.of("Time (ms),v\n0,1.5\n500,2.5\n").times()).containsOnly("-");
    assertThat(logOf("Time (ms),v\n0,1.5\n500,2.5\n", Trace.flags().withNeedsTimes(true)))
        .contains("shown from 1970");
  }

  @Test
  void choicesAndSilenceAreExplained() {
    assertThat(logOf("id,temp,hum\n7,1.5,40\n", Trace.flags()))
        .contains("reading column temp", "hum, id");
    assertThat(logOf("time,temp\n", Trace.flags())).contains("in:1: no rows", "time,temp");
    assertThat(logOf("shed 1.5\nattic 2.5\n".repeat(2), Trace.flags()))
        .contains("read together; --per 1");
    Trace.assertRefused(
        () -> Trace.of("hum=40\n".repeat(3000), "--column", "temp"),
        "no reading in column temp",
        "hum=40",
        "thimble-agent inspect in --column temp");
    Trace.assertRefused(() -> Trace.of("T21H40\nT22H41\n".repeat(2)), "--pattern", "T21H40");
  }

  private static String logOf(String text, ReadOptions options) {
    return String.join(
        "\n",
        Live.logOf(() -> Trace.of(Trace.open(text.getBytes(UTF_8), options.withQuiet(false)))));
  }

  @Test
  void aPatternsGroupsAreColumns() {
    String log = "boot\n2024-01-01T10:00 é T21,5°H40\n# T1°H1\n2024-01-01T11:00 é T22,5°H41\n";
    String pattern = "^(?<time>\\S+) . T(?P<temp_c>[\\d,]+)°H(?<rh>\\d+)";
    Trace trace = Trace.of(log, "--pattern", pattern);
    assertThat(trace.events())
        .containsExactly(
            List.of(21.5, 22.5), List.of("2024-01-01T10:00:00Z", "2024-01-01T11:00:00Z"));
    assertThat(trace.firstSkipped()).isEqualTo("in:1: the line does not match --pattern: boot");
    assertThat(Trace.of(log.getBytes(ISO_8859_1), "--pattern", pattern, "--column", "rh").values())
        .containsExactly(40.0, 41.0);
    assertThatThrownBy(() -> Trace.flags("--pattern", "T(\\d+)"))
        .hasMessageContaining("named group");
    assertThatThrownBy(() -> Trace.flags("--pattern", "(?<v>["))
        .hasMessageContaining("no regular expression");
  }

  @Test
  void aPatternThatBacktracksWithoutEndIsStopped() {
    Trace.assertRefused(
        () -> Trace.of("1x\n" + "1".repeat(60) + "\n", "--pattern", "(?<v>(.*1){20})x"),
        "in:2",
        "backtracks");
    Trace.assertRefused(
        () -> Trace.of("ab".repeat(400_000), "--pattern", "(?<v>(a|b)*)x"), "in:1", "--pattern");
  }
}
