package dev.thimble.agent.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.Key;
import dev.thimble.agent.event.Presence;
import dev.thimble.agent.event.RecordWriter;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.core.testing.Allocations;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Several columns, keys and inputs from one reader. */
class ManyResultsTest {
  /** For each record, its key and then its values, with ? for a missing and _ for an absent one. */
  static List<String> records(EventReader reader) {
    List<String> records = new ArrayList<>();
    Key key = new Key();
    while (reader.next()) {
      reader.key(key.clear());
      StringBuilder text = new StringBuilder(key.toString());
      for (int i = 0; i < reader.shape().columns().size(); i++) {
        Presence found = reader.select(i);
        text.append(' ')
            .append(
                found == Presence.PRESENT
                    ? "" + reader.value()
                    : found == Presence.MISSING ? "?" : "_");
      }
      records.add(text.toString().strip());
    }
    return records;
  }

  static EventReader open(String text, String... flags) {
    return Trace.open(text.getBytes(UTF_8), Trace.flags(flags));
  }

  private static EventReader join(ReadOptions options, byte[]... inputs) {
    List<String> names = IntStream.range(0, inputs.length).mapToObj(i -> "" + i).toList();
    return Traces.open(
        names, name -> new ByteArrayInputStream(inputs[Integer.parseInt(name)]), options);
  }

  private static EventReader join(String... inputs) {
    return join(
        Trace.flags(), Stream.of(inputs).map(text -> text.getBytes(UTF_8)).toArray(byte[][]::new));
  }

  private static byte[] rewritten(EventReader reader) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    RecordWriter writer = reader.newWriter(out);
    try {
      while (reader.next()) {
        byte[] record = new byte[reader.recordLength()];
        reader.copyRecord(record, 0);
        writer.write(record, 0, record.length);
      }
      writer.finish();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return out.toByteArray();
  }

  @Test
  void aRowWithAnEmptyCellCountsForItsOtherColumns() {
    EventReader reader =
        open(
            "a,id,b\n1,x,2\n,y,4\n5,,6\n,z,\n7,\"q\"\"r\",8\n",
            "--column",
            "b",
            "--column",
            "a",
            "--per",
            "id");
    assertThat(records(reader)).containsExactly("x 2.0 1.0", "y 4.0 ?", "q\"r 8.0 7.0");
    assertThat(reader.shape().columns()).containsExactly("b", "a");
    assertThat(reader.skipped()).isEqualTo(2);
    assertThat(reader.firstSkipped()).contains("in:4: no key");
  }

  @Test
  void keysAreText() {
    String json =
        "{\"n\":7,\"v\":1}\n{\"n\":\"a\\\"\\n\\u00e9\\ud83d\\ude00\",\"v\":2}\n{\"n\":null,\"v\":3}\n";
    assertThat(records(open(json, "--per", "n"))).containsExactly("7 1.0", "a\"\né😀 2.0");
    byte[] russian = "k;v\nдом;2\n".getBytes(Charset.forName("windows-1251"));
    assertThat(
            records(Trace.open(russian, Trace.flags("--per", "k", "--encoding", "windows-1251"))))
        .containsExactly("дом 2.0");
    assertThat(records(Trace.open(CaptureFile.pcap(1), Trace.flags("--per", "dst_port"))))
        .containsExactly("53 60.0");
  }

  @Test
  void aColumnIsGivenOnce() {
    Trace.assertRefused(() -> open(Logs.CLEAN, "--column", "2", "--column", "temp"), "one column");
  }

  @Test
  void keysAndColumnsMakeNoGarbage() {
    byte[] csv = (Logs.HEADER + Logs.rows(0, Logs.ROWS).repeat(60)).getBytes(UTF_8);
    Key key = new Key();
    for (EventReader reader :
        List.of(
            Trace.open(csv, Trace.flags("--column", "2", "--column", "3", "--per", "1")),
            Trace.open(CaptureFile.pcap(24_000), Trace.flags("--per", "flow")))) {
      Runnable round =
          () -> {
            for (int i = 0; i < 4000; i++) {
              assertTrue(reader.next());
              reader.key(key.clear());
              reader.select(reader.shape().columns().size() - 1);
            }
          };
      assertEquals(0, Allocations.inSteadyState(round));
    }
  }

  @Test
  void eachInputHasItsOwnLayout() {
    EventReader reader =
        join("", "x,h\n1.5,9\nNA,9\n", "x,h\n", "h;x\n9;2,5\n9;\n", "{\"h\":9,\"x\":3.5}\n");
    assertThat(records(reader)).containsExactly("1.5", "2.5", "3.5");
    assertThat(reader.shape().columns()).containsExactly("x");
    assertThat(reader.skipped()).isEqualTo(2);
    assertThat(
            Trace.of(join("d,v\n01/02/2024,1\n13/02/2024,2\n", "d,v\n01/02/2024,3\n01/13/2024,4\n"))
                .times())
        .startsWith("2024-02-01T00:00:00Z", "2024-02-13T00:00:00Z", "2024-01-02T00:00:00Z");
  }

  @Test
  void inputsThatDoNotGoTogetherAreRefused() {
    Trace.assertRefused(
        () -> records(join("x\n1.5\n", "h\n2.5\n")), "1: it lacks the column \"x\" of 0");
    Trace.assertRefused(
        () -> records(join(Trace.flags(), CaptureFile.pcap(1), new byte[] {'1'})),
        "1: it holds rows");
    Trace.assertRefused(() -> rewritten(join("x,h\n1.5,2\n", "h,x\n2,1.5\n")), "--out");
    Trace.assertRefused(
        () -> rewritten(join(Trace.flags(), CaptureFile.pcap(1), CaptureFile.pcapng(1))), "--out");
  }

  @Test
  void severalInputsAreWrittenAsOneFile() {
    assertThat(rewritten(join("x,h\n1.5,2\n", "Log 2\nx,h\n2.5,3\n")))
        .asString(UTF_8)
        .isEqualTo("x,h\n1.5,2\n2.5,3\n");
    byte[] other =
        new CaptureFile(ByteOrder.BIG_ENDIAN)
            .section()
            .describe(1)
            .enhanced(0, 1, 99, CaptureFile.FRAME)
            .bytes();
    assertThat(Trace.of(rewritten(join(Trace.flags(), CaptureFile.pcapng(2), other))).values())
        .containsExactly(60.0, 61.0, 99.0);
    assertThat(
            Trace.of(rewritten(join(Trace.flags(), CaptureFile.pcap(2), CaptureFile.pcap(1))))
                .values())
        .containsExactly(60.0, 61.0, 60.0);
  }
}
