package dev.thimble.agent.format.signal;

import static dev.thimble.agent.testing.Wav.chunk;
import static dev.thimble.agent.testing.Wav.format;
import static dev.thimble.agent.testing.Wav.head;
import static dev.thimble.agent.testing.Wav.join;
import static dev.thimble.agent.testing.Wav.riff;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.thimble.agent.format.Traces;
import dev.thimble.agent.format.io.ByteInput;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Wav;
import dev.thimble.core.testing.Allocations;
import java.io.ByteArrayInputStream;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WavTest {
  private static final String EACH = "--block 1 --column mean";
  private static final byte[] MONO = format(1, 1, 8000, 16);
  private static final byte[] FRAMES = Wav.shorts(12, i -> 256 * i);
  private static final byte[] TAGS = chunk("LIST", "INFOodd".getBytes(ISO_8859_1));
  private static final List<Double> VALUES = Read.of(FRAMES, EACH + " --format s16le").values();

  private static void assertWhole(byte[] file, String warning) {
    Read read = Read.of(file, EACH);
    assertThat(read.values()).hasSize(12).isEqualTo(VALUES);
    assertThat(read.skipped()).isZero();
    assertThat(read.log()).matches(warning);
  }

  @ParameterizedTest
  @CsvSource({
    "u8, 00c0",
    "s8, 8040",
    "s16le, 00800040",
    "s16be, 80004000",
    "u16le, 000000c0",
    "s24le, 000080000040",
    "s24be, 800000400000",
    "u24be, 000000c00000",
    "S32_LE, 0000008000000040",
    "u32be, 00000000c0000000",
    "f32le, 000080bf0000003f",
    "f32be, bf8000003f000000",
    "f64be, bff00000000000003fe0000000000000"
  })
  void everyEncodingGivesItsValuesAndSoDoesItsRecord(String format, String hex) {
    Read read = Read.of(HexFormat.of().parseHex(hex), EACH + " --format " + format);
    assertThat(read.values()).containsExactly(-1.0, 0.5);
    assertThat(Read.of(join(read.records().get(0), read.records().get(1)), EACH).values())
        .containsExactly(-1.0, 0.5);
  }

  @Test
  void otherChunksArePassedOverWithOrWithoutTheirPadding() {
    assertWhole(riff(TAGS, MONO, TAGS, chunk("data", FRAMES), TAGS, TAGS), "");
    assertWhole(riff(MONO, Arrays.copyOf(TAGS, TAGS.length - 1), chunk("data", FRAMES)), "");
    byte[] id3 = Arrays.copyOf("TAGa title".getBytes(ISO_8859_1), 128);
    assertWhole(join(riff(MONO, chunk("data", FRAMES)), id3), "");
    byte[] odd = riff(format(1, 1, 8000, 8), chunk("data", new byte[3]), TAGS);
    assertThat(Read.of(odd, EACH).values()).hasSize(3);
  }

  @ParameterizedTest
  @ValueSource(longs = {0, 0x7FFF_F000L, 0x7FFF_FFFFL, 0x8000_0000L, 0xFFFF_FFFFL})
  void anUnknownLengthIsReadToTheEnd(long length) {
    assertWhole(riff(MONO, head("data", length), FRAMES), "");
  }

  @Test
  void aWrongLengthIsWarnedOfAndLosesNothing() {
    assertWhole(
        riff(MONO, head("data", 100), FRAMES), ".*promises 50 frames, and there are 12 frames");
    assertWhole(riff(MONO, head("data", 7), FRAMES), ".*promises 3 frames, but more follow.*");
    assertThat(Read.of(riff(MONO, head("data", 0), TAGS), EACH).values()).isEmpty();
  }

  @Test
  void aFileThatFollowsMustHaveTheSameFormat() {
    assertThatThrownBy(() -> Read.of(join(Wav.of(1, 8000, FRAMES), Wav.of(2, 8000, FRAMES)), EACH))
        .hasMessageContaining("another WAV file follows, with 2 channels of s16le at 8000 Hz");
  }

  @Test
  void whatCannotBeReadIsRefusedWithTheCommandThatConvertsIt() {
    for (byte[] file :
        List.of(
            riff(format(7, 1, 8000, 8), chunk("data", FRAMES)),
            riff(format(1, 1, 8000, 64), chunk("data", FRAMES)),
            "fLaC\0\0\0\42".getBytes(ISO_8859_1),
            "ID3\4\0\0\0\0".getBytes(ISO_8859_1))) {
      assertThatThrownBy(() -> Read.of(file, ""))
          .isInstanceOf(InputException.class)
          .hasMessageContaining("convert it with: ffmpeg -i in ");
    }
    byte[] wide = riff(format(1, 1, 8000, 32), chunk("data", FRAMES));
    wide[34] = 24;
    assertThatThrownBy(() -> Read.of(wide, "")).hasMessageContaining("use -f S24_3LE");
    assertThatThrownBy(() -> Read.of(Wav.of(1, 8000, FRAMES), "--sample-rate 16000"))
        .hasMessageContaining("header says 1 channel of s16le at 8000 Hz");
  }

  @Test
  void aHeaderCannotMakeTheReaderAllocate() {
    byte[] greedy = riff(format(1, 2, 60_000_000, 16), head("data", 0xF000_0000L), FRAMES);
    byte[] longFormat = riff(head("fmt ", 0x7000_0000L), Arrays.copyOfRange(MONO, 8, 24), FRAMES);
    long bytes =
        Allocations.inSteadyState(
            () -> {
              assertThat(Read.of(greedy, "--column level").values()).isEmpty();
              assertThatThrownBy(() -> Read.of(longFormat, "")).hasMessageContaining("ends after");
            });
    assertThat(bytes).isLessThan(1 << 20);
  }

  @Test
  void aFileOfOverFourGibibytesIsWrittenAsRf64() {
    byte[] header = WavWriter.header(Encoding.named("s16be"), 2, 48_000, 5L << 30);
    assertThat(WavHeader.read(new ByteInput(new ByteArrayInputStream(header), "")))
        .isEqualTo(
            new WavHeader(
                SignalFormat.numbered(Encoding.named("s16le"), 2, 48_000), 5L << 30, false));
  }

  @Test
  void damagedFilesAreReadOrRefused() {
    fuzz(3000);
  }

  @Test
  @Tag("heavy")
  void manyDamagedFilesAreReadOrRefused() {
    fuzz(100_000);
  }

  // The answer must also be the same when the bytes come one at a time.
  private static void fuzz(int rounds) {
    byte[] extensible =
        HexFormat.of()
            .parseHex(
                "feff0200401f000080bb00000600180016001400030000000100000000001000800000aa00389b71");
    byte[] long64 =
        riff(chunk("ds64", Wav.buffer(28).putLong(8, 24).array()), MONO, head("data", -1), FRAMES);
    System.arraycopy(head("RF64", -1), 0, long64, 0, 8);
    List<byte[]> seeds =
        List.of(
            join(riff(TAGS, MONO, chunk("data", FRAMES), TAGS), Wav.of(1, 8000, FRAMES)),
            riff(chunk("fmt ", extensible), chunk("data", FRAMES)),
            riff(format(3, 2, 8000, 32), chunk("data", FRAMES)),
            join(long64, TAGS));
    Random random = new Random(19);
    int read = 0;
    for (int round = 0; round < rounds; round++) {
      byte[] changed = Inputs.mutate(seeds.get(round % seeds.size()), random);
      byte[] file = Arrays.copyOf(changed, changed.length - random.nextInt(2) * random.nextInt(60));
      System.arraycopy(seeds.get(round % seeds.size()), 0, file, 0, Math.min(file.length, 12));
      String flags = List.of(EACH, "--block 3 --column level_a", "").get(round % 3);
      String whole = outcome(file, flags, file.length);
      assertThat(outcome(file, flags, 1)).as(HexFormat.of().formatHex(file)).isEqualTo(whole);
      read += whole.startsWith("[") ? 1 : 0;
    }
    assertThat(read).isBetween(rounds / 10, rounds * 9 / 10);
  }

  private static String outcome(byte[] file, String flags, int bytesARead) {
    ByteArrayInputStream in =
        new ByteArrayInputStream(file) {
          @Override
          public synchronized int read(byte[] into, int offset, int length) {
            return super.read(into, offset, Math.min(length, bytesARead));
          }
        };
    try {
      Read read = Read.of(Traces.open(in, "in", Read.flags(flags).withQuiet(true)));
      assertThat(read.values()).allMatch(Double::isFinite);
      return read.values() + " " + read.skipped();
    } catch (InputException | SettingException e) {
      return "refused: " + e.getMessage();
    }
  }
}
