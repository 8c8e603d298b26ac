package dev.thimble.agent.source.iio;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.source.Live;
import dev.thimble.agent.source.LiveSource;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.KernelText;
import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Wav;
import dev.thimble.core.testing.Allocations;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Against plain files that stand for a device. {@code .ci/board} reads a real kernel's buffer. */
class IioSourceTest {
  private static final String KEYS =
      "channel = ['accel_z', 'accel_x']\nsample_rate = 1000\nblock = 4\n";

  @TempDir Path root;
  private final Map<String, String> files = new TreeMap<>();

  @BeforeEach
  void plugIn() throws IOException {
    Files.createDirectories(root.resolve("dev"));
    files.putAll(
        Map.of(
            "name", "imu",
            "buffer/enable", "0",
            "buffer/length", "2",
            "buffer/watermark", "1",
            "current_timestamp_clock", "realtime",
            "trigger/current_trigger", "",
            "in_accel_sampling_frequency", "100",
            "in_accel_scale", "0.5",
            "in_accel_z_offset", "10",
            "../trigger0/name", "imu-dev0"));
    element("accel_x", 0, "le:s16/16>>0", "0");
    element("accel_y", 1, "le:s16/16>>0", "1");
    element("accel_z", 2, "be:s20/32>>4", "0");
    element("timestamp", 10, "le:s64/64>>0", "0");
    files.forEach((name, text) -> Live.write(file(name), text + "\n"));
    scans(0, scan -> scan);
  }

  private void element(String name, int index, String type, String enabled) {
    String stem = "scan_elements/in_" + name;
    files.putAll(Map.of(stem + "_index", "" + index, stem + "_type", type, stem + "_en", enabled));
  }

  private Path file(String name) {
    return root.resolve("sys/bus/iio/devices/iio:device0").resolve(name).normalize();
  }

  private Map<String, String> now() {
    Map<String, String> now = new TreeMap<>(files);
    now.replaceAll((name, text) -> KernelText.read(file(name).toString()));
    return now;
  }

  /** Each scan holds the millisecond at which it was taken in x, and its negative in z. */
  private void scans(int count, IntUnaryOperator millisecond) {
    ByteBuffer bytes = Wav.buffer(16 * count);
    for (int scan = 0; scan < count; scan++) {
      int at = millisecond.applyAsInt(scan);
      bytes.putShort((short) at).putShort((short) -1).putInt(Integer.reverseBytes(-at << 4 | 0xF));
      bytes.putLong(at * 1_000_000L);
    }
    Inputs.write(root.resolve("dev/iio:device0"), bytes.array());
  }

  private LiveSource source(String keys) {
    return Live.source("iio-buffer:imu", keys, root.resolve("sys"));
  }

  @Test
  void itSetsTheDeviceUpAndLeavesItAsItWas() {
    scans(8, scan -> scan);
    try (EventReader reader = source(KEYS + "column = 'mean.accel_z'").open()) {
      assertThat(now())
          .containsEntry("scan_elements/in_accel_x_en", "1")
          .containsEntry("scan_elements/in_accel_y_en", "0")
          .containsEntry("scan_elements/in_timestamp_en", "1")
          .containsEntry("trigger/current_trigger", "imu-dev0")
          .containsEntry("in_accel_sampling_frequency", "1000")
          .containsEntry("buffer/length", "4000")
          .containsEntry("buffer/watermark", "125")
          .containsEntry("buffer/enable", "1");
      assertThat(Live.take(reader, 2)).containsExactly((10 - 1.5) / 2, (10 - 5.5) / 2);
      assertThat(reader.shape().unit()).isEqualTo("m/s²");
      assertThatThrownBy(reader::next).hasMessageContaining("unplugged");
    }
    assertThat(now()).isEqualTo(files);
  }

  @Test
  void aFailedSetupIsUndoneAndSaysWhatThereIs() {
    assertThatThrownBy(source("trigger = 'tick'")::open)
        .hasMessageContaining("triggers are imu-dev0");
    assertThatThrownBy(source("channel = 'accel_w'")::open)
        .hasMessageContaining("accel_x, accel_y");
    assertThatThrownBy(source("column = 'level_a'")::open).hasMessageContaining("1000");
    assertThat(now()).isEqualTo(files);
  }

  @Test
  void anOverrunIsFoundFromTheStampsAndNoBlockSpansIt() {
    scans(14, scan -> scan < 6 ? scan : scan + 7);
    try (EventReader reader = source(KEYS + "column = 'mean.accel_x'").open()) {
      List<String> log =
          Live.logOf(() -> assertThat(Live.take(reader, 3)).containsExactly(0.75, 7.25, 9.25));
      assertThat(reader.dropped()).as("2 gathered and 7 lost, in blocks of 4").isEqualTo(3);
      assertThat(log).singleElement().asString().contains("8 ms passed");
    }
  }

  @Test
  void aBlockMakesNoGarbage() {
    scans(30_000, scan -> scan);
    try (EventReader reader = source(KEYS).open()) {
      Runnable blocks =
          () -> {
            for (int block = 0; block < 1000; block++) {
              reader.next();
            }
          };
      assertThat(Allocations.inSteadyState(blocks)).isZero();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "le:s12/16>>4, 0f80, -2048, true",
    "be:u12/16>>0, ffff, 4095, true",
    "le:s11/16>>0, fe07, -2, false",
    "be:s24/32>>8, 7fffffff, 8388607, true",
    "le:u64/64>>0, 0000000000000080, 9223372036854775808, false",
    "be:f32/32>>0, 3fc00000, 1.5, false"
  })
  void aReadingIsShiftedMaskedAndExtended(String text, String hex, double value, boolean atLimit) {
    ScanType type = ScanType.parse(text, "type");
    long raw = type.raw(ByteBuffer.wrap(HexFormat.of().parseHex(hex)), 0);
    assertThat(type.number(raw)).isEqualTo(value);
    assertThat(type.isAtLimit(raw)).isEqualTo(atLimit);
  }

  @Test
  void damagedAttributesAndScansAreReadOrRefused() throws IOException {
    Random random = new Random(19);
    List<String> names = List.copyOf(files.keySet());
    int blocks = 0;
    for (int round = 0; round < 600; round++) {
      scans(24, scan -> scan);
      Path node = root.resolve("dev/iio:device0");
      Inputs.write(node, Inputs.mutate(Files.readAllBytes(node), random));
      String name = names.get(random.nextInt(names.size()));
      byte[] sound = (files.get(name) + "\n").getBytes(StandardCharsets.UTF_8);
      Inputs.write(file(name), Inputs.mutate(sound, random));
      try (EventReader reader = source(round % 2 == 0 ? KEYS : "block = 4").open()) {
        for (; reader.next(); blocks++) {
          assertThat(reader.value()).isFinite();
          assertThat(reader.dropped()).isNotNegative();
        }
      } catch (InputException | SettingException e) {
        assertThat(e.getMessage()).isNotBlank().doesNotContain("Exception");
      }
      Inputs.write(file(name), sound);
      assertThat(now()).isEqualTo(files);
    }
    assertThat(blocks).isGreaterThan(600);
  }

  @Test
  void aDamagedTypeIsRefusedOrStaysWithinItsBytes() {
    Random random = new Random(19);
    int accepted = 0;
    for (int round = 0; round < 20_000; round++) {
      byte[] text = Inputs.mutate("le:s20/32>>12".getBytes(StandardCharsets.UTF_8), random);
      try {
        ScanType type = ScanType.parse(new String(text, StandardCharsets.UTF_8), "type");
        byte[] stored = new byte[type.bytes()];
        random.nextBytes(stored);
        assertThat(Math.abs(type.number(type.raw(ByteBuffer.wrap(stored), 0))))
            .isLessThan(Math.scalb(1.0, type.bits()));
        accepted++;
      } catch (InputException e) {
        assertThat(e).hasMessageStartingWith("type: ");
      }
    }
    assertThat(accepted).isGreaterThan(100);
  }
}
