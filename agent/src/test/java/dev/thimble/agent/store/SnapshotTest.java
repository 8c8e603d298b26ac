package dev.thimble.agent.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.thimble.agent.query.Questions;
import dev.thimble.agent.store.frame.FrameReader;
import dev.thimble.agent.store.frame.FrameWriter;
import dev.thimble.agent.store.snapshot.Snapshots;
import dev.thimble.agent.store.snapshot.SummaryCodec;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.json.ResultJson;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.summary.text.ReportText;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Sampled;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.ByteWriter;
import dev.thimble.core.codec.ColumnCodec;
import dev.thimble.core.codec.Sections;
import dev.thimble.core.stream.SamplerKind;
import dev.thimble.core.testing.Rounds;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SnapshotTest {
  private static final Summary PACKETS =
      Sampled.by(List.of("--size", "5")).of(Inputs.capture(100), 1);

  @Property
  void anyWordsComeBack(@ForAll @Size(min = 1, max = 70) long[] words, @ForAll boolean real) {
    ByteWriter out = new ByteWriter();
    long[] base = LongStream.range(0, words.length).map(i -> i * i).toArray();
    ColumnCodec.write(out, words.clone(), real, base, words.length % 2 == 0);
    assertThat(ColumnCodec.read(new ByteReader(out.toArray()), words.length, base))
        .isEqualTo(words);
  }

  @Property
  void decimalsComeBackToTheBit(
      @ForAll @Size(min = 1, max = 70) double[] values, @ForAll boolean negativeZero) {
    values[0] = negativeZero ? -0.0 : values[0];
    anyWordsComeBack(Arrays.stream(values).mapToLong(Double::doubleToLongBits).toArray(), true);
  }

  @ParameterizedTest
  @EnumSource(SamplerKind.class)
  void everySamplersWindowComesBack(SamplerKind kind) throws IOException {
    Summary window = sample(kind);
    List<Summary> read = read(file(window, PACKETS));
    assertThat(read.stream().map(SnapshotTest::json)).containsExactly(json(window), json(PACKETS));
    assertThat(read.get(0).design().sketch()).isEqualTo(window.design().sketch());
    assertThat(read.get(1).items().hasRecords()).isFalse();
  }

  @Test
  void aThousandTimedReadingsTakeUnderFiveBytesEach() throws IOException {
    Summary window = Sampled.by(List.of("--column", "level")).of(Inputs.log(100_000), 1);
    assertThat(file(window).length).isLessThan(5 * 1024);
  }

  @Test
  void everyCutAndEveryFlippedBitIsReported() throws IOException {
    byte[] whole = file(PACKETS, PACKETS);
    for (int at = 0; at < whole.length; at++) {
      byte[] cut = Arrays.copyOf(whole, at);
      assertThatThrownBy(() -> read(cut))
          .isInstanceOf(InputException.class)
          .hasMessageStartingWith("a.snap: ");
      for (int bit = 0; bit < Byte.SIZE; bit++) {
        byte[] flipped = whole.clone();
        flipped[at] ^= (byte) (1 << bit);
        assertThatThrownBy(() -> read(flipped)).isInstanceOf(InputException.class);
      }
    }
  }

  @Test
  void aNewerVersionIsNamedAndJoinedFilesAreRead() throws IOException {
    byte[] whole = file(PACKETS);
    byte[] joined = Arrays.copyOf(whole, 2 * whole.length);
    System.arraycopy(whole, 0, joined, whole.length, whole.length);
    assertThat(read(joined)).hasSize(2);
    whole[9] = 4;
    assertThatThrownBy(() -> read(whole)).hasMessageContainingAll("version 4", "newer Thimble");
  }

  // The bodies are changed below the checksum, so that the decoder's own checks are what is tried.
  @ParameterizedTest
  @EnumSource(SamplerKind.class)
  void aChangedBodyIsRefusedOrIsASoundWindow(SamplerKind kind) {
    Random random = new Random(kind.label().hashCode());
    int refused = 0;
    for (Summary window : List.of(sample(kind), PACKETS)) {
      byte[] body = SummaryCodec.write(new ByteWriter(), window, false).toArray();
      for (int round = 0; round < Rounds.of(1500); round++) {
        Summary decoded;
        try {
          decoded = SummaryCodec.read(new ByteReader(Inputs.mutate(body, random)));
        } catch (IllegalArgumentException e) {
          refused++;
          continue;
        }
        assertThat(decoded.items().size()).isLessThanOrEqualTo(body.length * Byte.SIZE);
        assertThat(json(decoded) + ReportText.of(new Report(decoded, Questions.USUAL)))
            .doesNotContain("NaN");
      }
    }
    assertThat(refused).isGreaterThan(Rounds.of(300));
  }

  private static Summary sample(SamplerKind kind) {
    return Sampled.by(Inputs.flagsFor(kind.label()), "--size", "7").of(Inputs.log(500), 1);
  }

  private static String json(Summary window) {
    return ResultJson.line(new Report(window, Questions.USUAL));
  }

  private static byte[] file(Summary... windows) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    FrameWriter frames = new FrameWriter(Snapshots.FORMAT, out);
    for (Summary window : windows) {
      frames.write(SummaryCodec.write(new ByteWriter(), window, false));
    }
    frames.finish();
    return out.toByteArray();
  }

  private static List<Summary> read(byte[] file) {
    FrameReader frames =
        new FrameReader(Snapshots.FORMAT, new ByteArrayInputStream(file), "a.snap");
    List<Summary> windows = new ArrayList<>();
    for (Summary window; (window = frames.next(SummaryCodec::read)) != null; ) {
      windows.add(window);
    }
    return windows;
  }

  @Test
  void anUnknownSectionIsPassedOverAloudUnlessItIsRequired() {
    ByteWriter news = new ByteWriter().text("from a later release");
    byte[] optional =
        Snapshots.FORMAT.fileOf(
            Sections.addOptional(SummaryCodec.write(new ByteWriter(), PACKETS, false), 63, news));
    List<String> told = new ArrayList<>();
    Diagnostics.divert((line, warning) -> told.add(line));
    try {
      assertThat(read(optional).stream().map(Snapshots::bytesOf))
          .containsExactly(Snapshots.bytesOf(PACKETS));
    } finally {
      Diagnostics.divert(null);
    }
    assertThat(told)
        .containsExactly("a.snap: byte 10: section 63 is from a newer Thimble, and is left out");
    byte[] required =
        Snapshots.FORMAT.fileOf(
            Sections.addRequired(SummaryCodec.write(new ByteWriter(), PACKETS, false), 63, news));
    assertThatThrownBy(() -> read(required))
        .hasMessageContaining("section 63 needs a newer Thimble");
  }

  @Property
  void numbersAndTimesComeBack(@ForAll long word, @ForAll double decimal, @ForAll int seconds) {
    List<Number> numbers = List.of(word, decimal, Double.longBitsToDouble(word), -0.0);
    List<Long> times = List.of(word, seconds * 1_000_000_000L, seconds * 1000L);
    ByteWriter out = new ByteWriter();
    numbers.forEach(out::number);
    times.forEach(out::nanos);
    ByteReader in = new ByteReader(out.toArray());
    numbers.forEach(number -> assertThat(in.number()).isEqualTo(number));
    times.forEach(time -> assertThat(in.nanos()).isEqualTo(time));
  }
}
