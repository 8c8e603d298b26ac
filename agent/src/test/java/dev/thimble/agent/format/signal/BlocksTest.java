package dev.thimble.agent.format.signal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.Presence;
import dev.thimble.agent.format.Traces;
import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.testing.Wav;
import dev.thimble.core.testing.Allocations;
import java.io.ByteArrayInputStream;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BlocksTest {
  private static final long MILLISECOND = 1_000_000;

  // Square waves of a quarter on the left and a half on the right, for 2.5 blocks.
  private static final byte[] STEREO =
      Wav.of(2, 8000, Wav.shorts(5000, i -> (i % 2 == 0 ? 8192 : 16_384) * (i % 4 < 2 ? 1 : -1)));
  private static final byte[] IMU =
      "time,ax,ay\n2025-01-01T00:00:00Z,1,10\n2025-01-01T00:00:00.01Z,3,20\n2025-01-01T00:00:00.02Z,,0\n2025-01-01T00:00:00.03Z,5,30\n2025-01-01T00:00:00.04Z,9,70\n"
          .getBytes(UTF_8);

  @ParameterizedTest
  @CsvSource({
    "'', 0.5",
    "--column rms.1, 0.25",
    "--channel 1, 0.25",
    "--channel 2 --column peak.2, 0.5",
    "--column crest, 1",
    "--column kurtosis, 1",
    "--column mean, 0",
    "--column level, -6.0206",
    "--column level --full-scale 120, 116.9897"
  })
  void aColumnIsOfOneChannelOrTheGreatestOfAll(String flags, double expected) {
    Read read = Read.of(STEREO, flags);
    assertThat(read.values()).allSatisfy(v -> assertThat(v).isCloseTo(expected, within(1e-4)));
    assertThat(read.times()).containsExactly(0L, 125 * MILLISECOND);
    assertThat(read.skipped()).isEqualTo(1);
  }

  @ParameterizedTest
  @CsvSource({
    "--column rsm, the nearest is rms",
    "--column rms.3, 'the channels are 1, 2'",
    "--channel 1 --column rms.2, not in use",
    "--block 1us, would hold 0",
    "--block 1d, holds 1 to",
    "--full-scale 94, level_a",
    "--per x, no such field"
  })
  void aSettingThatDoesNotFitIsRefused(String flags, String message) {
    assertThatThrownBy(() -> Read.of(STEREO, flags))
        .isInstanceOf(SettingException.class)
        .hasMessageContaining(message);
  }

  @Test
  void aRecordIsAWavFileOfTheChannelsInUse() {
    assertThat(Read.of(STEREO, "").records().get(1))
        .isEqualTo(Wav.of(2, 8000, Arrays.copyOfRange(STEREO, 4044, 8044)));
    assertThat(Read.of(STEREO, "--channel 2 --block 2").records().get(0))
        .isEqualTo(Wav.of(1, 8000, Wav.shorts(2, i -> i == 0 ? 16_384 : -16_384)));
  }

  @Test
  void aBlockWithNoValueIsSkipped() {
    byte[] silence = Wav.of(1, 8000, new byte[4000]);
    assertThat(Read.of(silence, "--column level").values()).containsExactly(-200.0, -200.0);
    assertThat(Read.of(silence, "--column crest").skipped()).isEqualTo(2);
    try (EventReader reader = live(silence, "--column rms --column kurtosis")) {
      assertThat(reader.next()).isTrue();
      assertThat(List.of(reader.select(0), reader.select(1)))
          .containsExactly(Presence.PRESENT, Presence.MISSING);
    }
    byte[] floats = Wav.buffer(16).putFloat(Float.NaN).putFloat(1).putFloat(3).putFloat(5).array();
    Read read = Read.of(floats, "--format f32le --block 2");
    assertThat(read.values()).containsExactly(1.0);
    assertThat(read.skipped()).isEqualTo(1);
  }

  @Test
  void aFlatTopIsWarnedOfOnceAndALonePeakIsNot() {
    byte[] lone = Wav.shorts(4000, i -> i % 100 == 0 ? 32_767 : 0);
    byte[] flat = Wav.shorts(4000, i -> i >= 1000 && i % 100 < 2 ? -32_768 : 0);
    assertThat(Read.of(Wav.of(1, 8000, lone), "").log()).isEmpty();
    assertThat(Read.of(Wav.of(1, 8000, flat), "").log())
        .startsWith("in: at 0.125 s: the signal is clipped")
        .hasLineCount(1);
  }

  @Test
  void textIsASignalUnderBlock() {
    Read read = Read.of(IMU, "--block 2 --channel ax --channel ay --column peak.ay");
    assertThat(read.values()).containsExactly(5.0, 20.0);
    assertThat(read.times().get(1) - read.times().get(0)).isEqualTo(30 * MILLISECOND);
    assertThat(read.skipped()).isEqualTo(1);
    assertThat(Read.of(read.records().get(1), "--block 10ms --column mean.2").values())
        .as("a record has the rate that its times show")
        .containsExactly(30.0, 70.0);
    assertThat(Read.of(IMU, "--block 2").values()).containsExactly(1.0, 2.0);
    assertThat(Read.of(IMU, "--block 2 --column mean.3").values()).containsExactly(15.0, 15.0);
    assertThatThrownBy(() -> Read.of(IMU, "--block 1s")).hasMessageContaining("--sample-rate");
    assertThatThrownBy(() -> Read.of(IMU, "--channel ax")).hasMessageContaining("add --block");
  }

  @Test
  void aLiveBlockOfTextSpansNoGap() {
    try (EventReader reader =
        live("1\n2\n3\n4\nnan\n6\n7\n8\n".getBytes(UTF_8), "--block 3 --column mean")) {
      assertThat(Read.of(reader).values()).containsExactly(2.0, 7.0);
      assertThat(reader.dropped()).isEqualTo(1);
    }
  }

  @Test
  void severalFilesAreOneStream() {
    EventReader joined =
        Traces.open(List.of("a", "b"), name -> new ByteArrayInputStream(STEREO), Read.flags(""));
    assertThat(Read.of(joined).times())
        .containsExactly(0L, 125 * MILLISECOND, 312_500_000L, 437_500_000L);
  }

  @Test
  void aLiveClockCountsFramesAndIsSetRightOnlyWhenItWaited() {
    long[] now = {1000 * MILLISECOND};
    FrameClock clock = new FrameClock(1000, () -> now[0]);
    assertThat(clock.timeOf(0, 100)).isEqualTo(900 * MILLISECOND);
    assertThat(clock.timeOf(5000, 100)).as("a backlog").isEqualTo(5900 * MILLISECOND);
    now[0] = 6250 * MILLISECOND;
    assertThat(clock.timeOf(5100, 100)).as("jitter").isEqualTo(6000 * MILLISECOND);
    now[0] = 60_000 * MILLISECOND;
    assertThat(clock.timeOf(5200, 100)).as("a clock that was set").isEqualTo(59_900 * MILLISECOND);
  }

  @Test
  void threadsChangeNoResult() {
    byte[] once = Wav.of(2, 48_000, Wav.noise(900_002, 700_000, 710_000));
    byte[] twice = Wav.join(once, once);
    for (String flags : List.of("--column kurtosis", "--block 333 --column peak.2")) {
      Read alone = Read.of(live(twice, flags));
      assertThat(Read.of(twice, flags).values()).hasSizeGreaterThan(100).isEqualTo(alone.values());
    }
  }

  @Test
  void aBlockMakesNoGarbage() {
    byte[] file = Wav.of(2, 8000, Wav.noise(600_000, 0, 0));
    try (EventReader reader = live(file, "--column level_a --column kurtosis.2")) {
      byte[] record = new byte[reader.recordLength()];
      Runnable blocks =
          () -> {
            for (int block = 0; block < 50 && reader.next(); block++) {
              reader.select(1);
              reader.copyRecord(record, 0);
            }
          };
      assertThat(Allocations.inSteadyState(blocks)).isZero();
      assertThat(reader.next()).isTrue();
    }
  }

  private static EventReader live(byte[] bytes, String flags) {
    return Traces.openLive(new ByteArrayInputStream(bytes), "in", Read.flags(flags));
  }
}
