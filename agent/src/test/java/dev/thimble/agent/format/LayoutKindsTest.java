package dev.thimble.agent.format;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.source.Live;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Each kind of layout that was once misread is read right, or is doubted aloud with a command. */
class LayoutKindsTest {
  private static String rows(int count, IntFunction<String> row) {
    return IntStream.range(0, count)
        .mapToObj(i -> row.apply(i) + "\n")
        .collect(Collectors.joining());
  }

  private static double value(int row) {
    return 20.5 + row * 7 % 11;
  }

  private static void assertReads(String text, int count, String... flags) {
    List<Double> expected = IntStream.range(0, count).mapToObj(LayoutKindsTest::value).toList();
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    assertThat(Trace.of(bytes, flags).values()).as(text).isEqualTo(expected);
    assertThat(Trace.of(Traces.openLive(Trace.pipe(bytes, 1), "in", Trace.flags(flags))).values())
        .as("live " + text)
        .isEqualTo(expected);
    LayoutPropertiesTest.assertPinned(bytes, flags);
  }

  private static String warnings(String text, String... flags) {
    return String.join(
        "\n",
        Live.logOf(
            () ->
                Trace.of(
                    Trace.open(
                        text.getBytes(StandardCharsets.UTF_8),
                        Trace.flags(flags).withQuiet(false)))));
  }

  private static List<String> keyed(String text, String... flags) {
    return ManyResultsTest.records(
        Trace.open(text.getBytes(StandardCharsets.UTF_8), Trace.flags(flags)));
  }

  @Test
  void namesStayOverTheirColumns() {
    assertReads(
        "Gain\t2\t\nX\tVolts\tLoad\tNote\n" + rows(9, i -> "\t" + value(i) + "\t9" + i + ".5"),
        9,
        "--column",
        "Volts");
    assertReads(
        "Span  Amount  Rate  Lost\n"
            + rows(9, i -> "0-" + i + " sec  11" + i + " MBytes  " + value(i) + " Mbits/sec  3"),
        9,
        "--column",
        "Rate");
    assertReads(
        "time Load (kg) Temp (C)\n" + rows(9, i -> "10:00:0" + i + " 7.5 " + value(i)),
        9,
        "--column",
        "Temp");
    assertReads(
        "              Air    Soil\nDate         Temp    Temp\n"
            + rows(9, i -> "2024-03-1" + i + "    1.5    " + value(i)),
        9,
        "--column",
        "Soil Temp");
    assertReads(
        "Plot 7,,\n#,Load,Temp\n" + rows(9, i -> i + ",7.5," + value(i)), 9, "--column", "Temp");
    assertReads(
        "03:16:15 PM  CPU  %usr  %sys  %idle\n"
            + rows(9, i -> "03:17:0" + i + " PM  all  1.50  " + value(i) + "  9.25"),
        9,
        "--column",
        "%sys");
    assertReads("ambient,1,2\n" + rows(9, i -> "7.5," + value(i) + ",8.5"), 9, "--column", "1");
    assertThat(
            Trace.of(
                    "zone, UTC+0000\nrate, 10\ngain, 2\ntime,temp\n"
                        + Logs.time(0)
                        + ",1.5\n"
                        + Logs.time(1)
                        + ",2.5\n")
                .valueName())
        .isEqualTo("temp");
    assertThat(
            Trace.of(
                    "Temp,Load\n" + rows(9, i -> i / 8.0 + "," + value(i) + ",7.5"),
                    "--column",
                    "Temp")
                .values())
        .startsWith(value(0), value(1));
  }

  @Test
  void theDefaultIsNoClockNoteOrBootMessage() {
    assertReads(rows(12, i -> 1000 + 500 * i + "," + value(i)), 12);
    assertReads(
        "; Rate 8000\n; Channels 1\n" + rows(12, i -> "  " + i / 8.0 + "  " + value(i)), 12);
    assertReads(
        "load:0x3fff0030,len:1288\nload:0x40078000,len:13872\n"
            + rows(9, i -> "Temp: " + value(i) + " C"),
        9);
    assertReads("Waiting\n".repeat(300) + rows(9, i -> "Temp: " + value(i)), 9);
    assertReads(
        "PING a (192.0.2.1) 56(84) bytes of data.\n"
            + rows(
                9,
                i ->
                    "[171032400"
                        + i
                        + ".25] 64 bytes from a: icmp_seq="
                        + i
                        + " ttl=57 time="
                        + value(i)
                        + " ms"),
        9);
    assertThat(
            Trace.of(
                    rows(
                        12,
                        i ->
                            (i < 3 ? "Scale" + i + ",4" : ",")
                                + ",,"
                                + (i - 6) / 8.0
                                + ","
                                + value(i)))
                .values())
        .hasSize(12)
        .startsWith(value(0), value(1));
    assertThat(
            Trace.of(
                    rows(
                            300,
                            i ->
                                "* setting_"
                                    + (char) ('a' + i % 26)
                                    + (char) ('a' + i / 26)
                                    + " = "
                                    + i)
                        + rows(400, i -> " " + i + "  " + value(i)))
                .values())
        .hasSize(400)
        .startsWith(value(0), value(1));
  }

  @Test
  void aNameThatCanBeSeenCanBeAskedFor() {
    assertReads(
        rows(
            9,
            i ->
                "[12:00:0"
                    + i
                    + "][D][dht:094]: 'Shed air': Sending state "
                    + value(i)
                    + " °C with 1 decimals"),
        9,
        "--column",
        "Shed air");
    assertReads(
        rows(
            9,
            i ->
                "0-0:1.0.0(25041709000"
                    + i
                    + "S)\n0-1:24.2.1(250417090000S)(0"
                    + value(i)
                    + "*m3)"),
        9,
        "--column",
        "0-1:24.2.1");
    assertReads(
        rows(9, i -> "RAM 15" + i + "/3956MB (lfb 98x4MB) GPU@" + value(i) + "C AO@52C"),
        9,
        "--column",
        "GPU");
    assertReads(
        rows(9, i -> "{\"E\":{\"Total\":5,\"Power\":[38, " + value(i) + "]}}"),
        9,
        "--column",
        "Power.2");
    assertReads(
        rows(9, i -> "{\"probes\":[{\"t\":1},{\"t\":" + value(i) + "}]}"),
        9,
        "--column",
        "probes.2.t");
  }

  @Test
  void recordsAndCellsMayBeSpelledLoosely() {
    assertReads(rows(9, i -> "{\"v\":" + value(i) + "}").replace("\n", ""), 9);
    assertReads(
        "time,weight\n"
            + rows(
                9,
                i -> Logs.time(i) + "," + value(i) + List.of(" ", "", "\u00a0").get(i % 3) + "kg"),
        9);
    assertReads("weight\n" + rows(9, i -> value(i) + " kg"), 9, "--column", "weight");
    assertReads(rows(9, i -> (i % 4 == 3 ? "A*" : "") + "Temperature: " + value(i)), 9);
    assertThat(Trace.of(rows(30, i -> (i == 9 ? "x" : "") + "Temp: " + value(i))).firstSkipped())
        .contains("in:10");
  }

  @Test
  void aDateMayHaveALineOfItsOwn() {
    List<String> times = List.of("2025-04-17T09:00:00Z", "2025-04-18T09:15:00Z");
    for (String text :
        List.of(
            "Thu 17 Apr 09:00:00 UTC 2025\ntemp=1.5'C\nFri 18 Apr 09:15:00 UTC 2025\ntemp=2.5'C\n",
            "2025-04-17 09:00:00\n1.5\n2025-04-18 09:15:00\n2.5\n",
            "2025-04-17\n09:00:00 1.5\n2025-04-18\n09:15:00 2.5\n")) {
      assertThat(Trace.of(text).events()).as(text).containsExactly(List.of(1.5, 2.5), times);
      assertThat(Trace.of(text).skipped()).isZero();
      LayoutPropertiesTest.assertPinned(text.getBytes(StandardCharsets.UTF_8));
    }
    assertThat(Trace.of("2025-04-17 09:00:00\n1.5\n2.5\n").times()).containsOnly("-");
  }

  @Test
  void aChangeOfUnitIsSaidAlsoFarBelowTheFirstRows() {
    String rates =
        rows(3000, i -> Logs.time(i) + " " + value(i) + (i == 2990 ? " Gbits/sec" : " Mbits/sec"));
    assertThat(warnings(rates)).contains("in:2991", "Gbits/sec", "thimble-agent sample in --per 3");
    assertThat(keyed(rates, "--per", "3")).contains("Gbits/sec " + value(2990));
    assertThat(warnings("id,load\n7,1.5 kg\n7,2.5 kg\n7,900 g\n7,3.5 kg\n"))
        .contains("in:4", "is in g here, and in kg");
    assertThat(warnings("w: 1.5 kg\nw: 2.5 kg\nw: 900 g\n")).contains("in:3", "is in g here");
  }

  @Test
  void hexadecimalIsDoubtedUntilTheRadixIsGiven() {
    String text = "n,adc\n1,1E5\n2,0A3\n3,123\n4,0xff\n5,099\n";
    assertThat(warnings(text)).contains("0A3", "thimble-agent sample in --radix 16");
    assertThat(Trace.of(text, "--radix", "16").values())
        .containsExactly(485.0, 163.0, 291.0, 255.0, 153.0);
    assertThat(Trace.of("ID=1a;TEMP=00dc;\nID=1a;TEMP=0019;\n", "--radix", "16").values())
        .containsExactly(220.0, 25.0);
    Trace.assertRefused(() -> Trace.of("adc\n0x1F\n0x2A\n0x10\n"), "--radix 16");
  }

  @Test
  void aDoubtfulGuessEndsInACommand() {
    assertThat(warnings(rows(9, i -> Logs.time(i) + ";4;" + value(i))))
        .contains("constant", "thimble-agent sample in --column 3");
    assertThat(warnings(rows(9, i -> "seq=" + i))).contains("looks like a label", "--column seq");
    assertThat(warnings("room,temp\n" + rows(8, i -> (i % 2 == 0 ? "shed," : "attic,") + value(i))))
        .contains("read together", "thimble-agent sample in --per room");
    assertThat(warnings(rows(9, i -> value(i) + ";x;7|x|" + (i * 7 % 9) + ".25" + "")))
        .contains("another layout fits nearly as well", "--delimiter");
    Trace.assertRefused(
        () -> Trace.of("gain=4\ngain=5\n" + rows(40, i -> "T2" + i + "H4" + i)),
        "in only 2 of",
        "thimble-agent sample in --column gain");
    Trace.assertRefused(
        () -> Trace.of("time,v\n" + Logs.time(0) + ",NA\n"),
        "no reading in column v",
        "thimble-agent inspect in");
  }

  @Test
  void aKeyHasPartsAndOneSpelling() {
    String text = "site,room,v\na/b,50%,1.5\nc,,2.5\ncaf\u00e9,x,3.5\ncafe\u0301,x,4.5\n";
    assertThat(keyed(text, "--per", "site", "--per", "room"))
        .containsExactly("a%2Fb/50%25 1.5", "caf\u00e9/x 3.5", "caf\u00e9/x 4.5");
    assertThat(keyed(text, "--per", "site"))
        .containsExactly("a/b 1.5", "c 2.5", "caf\u00e9 3.5", "caf\u00e9 4.5");
  }
}
