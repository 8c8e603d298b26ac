package dev.thimble.agent.entropy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.thimble.agent.support.InputException;
import dev.thimble.core.testing.Allocations;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(60)
class EntropyTest {
  @TempDir Path folder;

  @Test
  void aSoundDeviceIsUsedAndNamed() throws IOException {
    byte[] bytes = noise(1 << 16);
    try (Entropy entropy = Entropy.open("auto", Files.write(folder.resolve("rng"), bytes), 10)) {
      StreamEntropy stream = entropy.newStream();
      assertThat(stream.bits().nextBits(64)).isEqualTo(ByteBuffer.wrap(bytes).getLong(1024));
      assertThat(stream.endWindow()).isEqualTo("hwrng");
    }
  }

  @Test
  void autoFallsBackWhileTheDeviceIsAbsentAndRecovers() throws Exception {
    Path device = folder.resolve("rng");
    try (Entropy entropy = Entropy.open("auto", device, 10)) {
      StreamEntropy stream = entropy.newStream();
      stream.bits().nextBits(64);
      assertThat(stream.endWindow()).isEqualTo("os");
      Path sound = Files.write(folder.resolve("sound"), noise(1 << 16));
      Files.move(sound, device, StandardCopyOption.ATOMIC_MOVE);
      do {
        Thread.sleep(10);
        stream.bits().nextBits(64);
      } while (stream.endWindow().equals("os"));
      assertThat(stream.endWindow()).isEqualTo("hwrng");
    }
  }

  @Test
  void samplingGoesOnWhenTheDeviceStalls() throws Exception {
    Path device = folder.resolve("rng");
    assumeTrue(new ProcessBuilder("mkfifo", device.toString()).start().waitFor() == 0);
    try (Entropy entropy = Entropy.open("auto", device, 10)) {
      StreamEntropy stream = entropy.newStream();
      for (int word = 0; word < 1000; word++) {
        stream.bits().nextBits(64);
      }
      assertThat(stream.endWindow()).isEqualTo("os");
    }
  }

  @Test
  void anExplicitHwrngFailsWithTheReason() throws IOException {
    Path stuck = Files.write(folder.resolve("stuck"), new byte[4096]);
    assertThatThrownBy(() -> Entropy.open("hwrng", stuck, 10))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("repetition count test");
    assertThatThrownBy(() -> Entropy.open("hwrng", folder.resolve("none"), 10))
        .hasMessageContaining("none: no such file");
  }

  @Test
  void theHealthTestsTripAtTheirCutoffsAndNotOnNoise() {
    assertThat(new HealthTests().fault(noise(10_000_000))).isNull();
    assertThat(new HealthTests().fault(new byte[] {1, 7, 7, 7, 7, 7, 1})).isNull();
    assertThat(new HealthTests().fault(new byte[] {1, 7, 7, 7, 7, 7, 7})).contains("repetition");
    byte[] skewed = new byte[124];
    for (int i = 1; i < skewed.length; i += 2) {
      skewed[i] = (byte) i;
    }
    assertThat(new HealthTests().fault(Arrays.copyOf(skewed, 122))).isNull();
    assertThat(new HealthTests().fault(skewed)).contains("adaptive proportion");
  }

  @Test
  void theOsSourceAllocatesNothing() {
    OsBits bits = new OsBits();
    Runnable work =
        () -> {
          for (int word = 0; word < 10_000; word++) {
            bits.nextBits(64);
          }
        };
    assertThat(Allocations.inSteadyState(work)).isZero();
  }

  @Test
  @Tag("system")
  void theRealDevicePassesItsHealthTests() {
    assumeTrue(Files.isReadable(Entropy.DEVICE));
    try (Entropy entropy = Entropy.open("hwrng")) {
      StreamEntropy stream = entropy.newStream();
      int ones = 0;
      for (int word = 0; word < 256; word++) {
        ones += Long.bitCount(stream.bits().nextBits(64));
      }
      // Eight standard deviations: a false alarm once in 10^15 runs.
      assertThat(ones).isBetween(8192 - 512, 8192 + 512);
      assertThat(stream.endWindow()).isEqualTo("hwrng");
    }
  }

  private static byte[] noise(int length) {
    byte[] bytes = new byte[length];
    new Random(1).nextBytes(bytes);
    return bytes;
  }

  @Test
  void noByteIsUsedBeforeTheStartUpTestHasPassed() throws IOException {
    // A stuck word passes the repetition test, and fails the other only in its fourth chunk.
    Path stuck = Files.writeString(folder.resolve("stuck"), "abcd".repeat(60));
    try (HardwareRng device = HardwareRng.start(stuck, 60_000)) {
      assertThat(device.take(new long[1], HardwareBits.DEADLINE_NANOS)).isFalse();
    }
    Files.writeString(stuck, "abcd".repeat(5000));
    assertThatThrownBy(() -> Entropy.open("hwrng", stuck, 60_000))
        .hasMessageContaining("proportion");
  }
}
