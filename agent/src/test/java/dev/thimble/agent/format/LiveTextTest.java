package dev.thimble.agent.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.format.io.ReadOptions;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A live text recovers from a bad start, and counts what it loses. */
class LiveTextTest {
  private static final String ROWS = "7,21.50,55.0\n".repeat(300);

  private static EventReader live(byte[] bytes, ReadOptions options) {
    return Traces.openLive(Trace.pipe(bytes, 1), "in", options);
  }

  private static Trace port(String text, String... flags) {
    return Trace.of(live(text.getBytes(ISO_8859_1), Trace.flags(flags).joinedMidLine()));
  }

  private static Trace pipe(String text, String... flags) {
    return Trace.of(live(text.getBytes(ISO_8859_1), Trace.flags(flags)));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {".37,55.0", "\0\370\0\200", "\377\376", "\",55", "\37\213", "x", "\3\4\5\6"})
  void aPortsFirstLineIsNeverAReading(String first) {
    Trace trace = port(first + "\n" + ROWS, "--column", "2");
    assertThat(trace.values()).hasSize(300).containsOnly(21.5);
    assertThat(trace.skipped()).isEqualTo(1);
    assertThat(trace.firstSkipped()).startsWith("in:1: the first line may be a fragment");
    assertThat(port("37\r\n21.5\r\n").values()).containsExactly(21.5);
  }

  @Test
  void aPortsFirstLineMayBeTheHeader() {
    Trace trace = port("id,temp,rh\r\n" + ROWS, "--column", "rh");
    assertThat(trace.values()).hasSize(300).containsOnly(55.0);
    assertThat(trace.skipped()).isZero();
    assertThat(port("\377\nid,temp,rh\n" + ROWS).valueName()).isEqualTo("temp");
    assertThat(port("C\n21.5 C\n22.5 C\n").skipped()).isEqualTo(1);
  }

  @Test
  void aPipesFirstLineCountsUnlessItIsNoise() {
    assertThat(pipe("37\n21.5\n").values()).containsExactly(37.0, 21.5);
    for (String noise : List.of("\0\370\0\200\n", "\377\376\n")) {
      Trace trace = pipe(noise + ROWS, "--column", "2");
      assertThat(trace.values()).hasSize(300);
      assertThat(trace.skipped()).isEqualTo(1);
    }
  }

  @Test
  void aStreamJoinedAtAnyByteGivesOnlyWhatWasWritten() {
    List<DeviceLogsTest.Shape> shapes = new ArrayList<>(DeviceLogsTest.shapes().toList());
    shapes.add(new DeviceLogsTest.Shape("1", false, "<V>\r\n"));
    shapes.add(new DeviceLogsTest.Shape("2", false, "<N>,<V>,<H>,OK\n"));
    shapes.add(new DeviceLogsTest.Shape("2", false, "\"<T>\";<V>;\"a;b\"\n"));
    shapes.add(new DeviceLogsTest.Shape("temp", false, "{\"a\":{\"temp\":99},\"temp\":<V>}\n"));
    List<Double> written =
        IntStream.range(0, 12).mapToObj(i -> Double.valueOf(Logs.temp(i))).toList();
    for (DeviceLogsTest.Shape shape : shapes) {
      byte[] log = shape.log(12).getBytes(UTF_8);
      for (int at = 0; at < shape.log(1).getBytes(UTF_8).length; at++) {
        byte[] joined = Arrays.copyOfRange(log, at, log.length);
        List<Double> seen =
            Trace.of(live(joined, Trace.flags("--column", shape.column()).joinedMidLine()))
                .values();
        assertThat(seen).as("%s from %s", shape, at).isIn(written, written.subList(1, 12));
      }
    }
  }

  @Test
  void aLayoutThatTheNextRowsContradictIsJudgedAgain() {
    Trace early = pipe(".37,55.0\n" + ROWS, "--column", "2");
    assertThat(early.values()).hasSize(301).endsWith(21.5);
    assertThat(early.skipped()).isZero();
    assertThat(pipe("temp,rh\n" + "1.5,2\n".repeat(9) + "id,rh,temp\n" + ROWS).values())
        .hasSize(309)
        .endsWith(55.0);
    Trace late = pipe("temp\n" + "1.5\n".repeat(9) + "temp=2.5 rh=4\n".repeat(20));
    assertThat(late.values()).hasSize(26).endsWith(2.5);
    assertThat(late.skipped()).isEqualTo(3);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void onlyAStreamThatHasNotPublishedChangesItsColumn(boolean published) {
    String text = "mode:DIO,len:1184\nmode:DIO,len:13232\n" + "Temp: 21.5 C\n".repeat(30);
    try (EventReader reader = live(text.getBytes(UTF_8), Trace.flags())) {
      reader.allowNewColumn(() -> !published);
      assertThat(ManyResultsTest.records(reader)).hasSize(published ? 2 : 32);
      assertThat(reader.shape().valueName()).isEqualTo(published ? "len" : "Temp");
    }
    assertThat(Trace.of(live(text.getBytes(UTF_8), Trace.flags().preferring("Temp"))).values())
        .hasSize(30);
  }

  @Test
  void theFirstRunOfAProgramShowsTheLayout() {
    Parcels runs = parcels("temp=48.3'C", "", "temp=49.0'C\n");
    try (EventReader reader = Traces.openRuns(runs, "in", Trace.flags())) {
      assertThat(runs.topic()).isEqualTo(UTF_8.encode("t/1"));
      assertThat(ManyResultsTest.records(reader)).containsExactly("48.3", "49.0");
    }
    assertThat(
            Trace.of(Traces.openRuns(parcels("a,b\n1.5,2", "a,b\n2.5,3"), "in", Trace.flags()))
                .values())
        .containsExactly(1.5, 2.5);
    assertThat(
            Trace.of(
                    Traces.openRuns(
                        parcels("{\n \"v\": 1\n}", "{\n \"v\": 2\n}"), "in", Trace.flags()))
                .values())
        .containsExactly(1.0, 2.0);
  }

  @Test
  void aRowThatWouldBeAnErrorIsSkipped() {
    Trace trace = pipe("temp=21\ntemp=22\ntemp=1,234\ntemp=23\n");
    assertThat(trace.values()).containsExactly(21.0, 22.0, 23.0);
    assertThat(trace.skipped()).isEqualTo(1);
    assertThat(trace.firstSkipped()).contains("in:3", "--decimal");
    assertThat(pipe("v,w\n1,1\n2,-1\n3,1\n", "--column", "v", "--weight", "w").values())
        .containsExactly(1.0, 3.0);
  }

  @Test
  void aMessageIsOneRecord() {
    Parcels messages =
        parcels(
            "online", "21.5", "{\n \"value\": 2\n}\n", "1\n2", "", "{\"value\":3", "{}", "\"4\"");
    try (EventReader reader = Traces.openMessages(messages, "in", Trace.flags("--per", "topic"))) {
      assertThat(ManyResultsTest.records(reader)).containsExactly("t/2 21.5", "t/3 2.0", "t/8 4.0");
      assertThat(reader.skipped()).isEqualTo(5);
    }
  }

  @Test
  void aMessageMayOpenWithItsTimeAndAPatternSeesItAlone() {
    Trace stamped =
        Trace.of(
            Traces.openMessages(
                parcels("1710324000.250:21.5\0", "1710324010.250:22:7\0"), "in", Trace.flags()));
    assertThat(stamped.events())
        .containsExactly(
            List.of(21.5, 22.0), List.of("2024-03-13T10:00:00.250Z", "2024-03-13T10:00:10.250Z"));
    try (EventReader reader =
        Traces.openMessages(
            parcels("T\"21", "xT\"9", "T\"22"),
            "in",
            Trace.flags("--pattern", "^T\"(?<v>\\d+)$", "--per", "topic"))) {
      assertThat(ManyResultsTest.records(reader)).containsExactly("t/1 21.0", "t/3 22.0");
    }
  }

  /** Their topic counts those that were taken. */
  private static Parcels parcels(String... texts) {
    return new Parcels() {
      private int taken;

      @Override
      public ByteBuffer next() {
        return taken < texts.length ? UTF_8.encode(texts[taken++]) : null;
      }

      @Override
      public ByteBuffer topic() {
        return UTF_8.encode("t/" + taken);
      }

      @Override
      public void close() {}
    };
  }
}
