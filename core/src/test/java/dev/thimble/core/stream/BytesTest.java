package dev.thimble.core.stream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.thimble.core.bits.Resumable;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.SeededBits;
import java.io.IOException;
import java.io.InputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.LongStream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class BytesTest {
  // DoubleSummary(2, 4, SeededBits(1)) after the values 0 to 8. Never regenerate it.
  private static final String VERSION_2 =
      "8954534d020300000000020000000000000009000000000000000040140000000000000000000435"
          + "000000040000000000000000000000000000000000000000000000013ff00000000000003ff00000"
          + "0000000000000000000000014000000000000000401c000000000000000000000000000640200000"
          + "0000000040200000000000000000000000000001000000000000000958f000000000000040420000"
          + "00000000000000000000000000000000000000004042000000000000406980000000000001925bf4"
          + "09";

  private final BitSource bits = new SeededBits(1);

  @Test
  void publishedBytesComeBackWholeAndAnyDamageIsRefused() {
    for (int values : new int[] {0, 2, 1000}) {
      assertSound(longs(values).toBytes(), bytes -> LongReservoir.fromBytes(bytes, bits).toBytes());
      assertSound(
          doubles(values).toBytes(), bytes -> DoubleReservoir.fromBytes(bytes, bits).toBytes());
      assertSound(
          summary(values).toBytes(), bytes -> DoubleSummary.fromBytes(bytes, bits).toBytes());
    }
    assertThatIllegalArgumentException()
        .isThrownBy(() -> DoubleReservoir.fromBytes(longs(5).toBytes(), bits))
        .withMessage("cannot read a DoubleReservoir from these bytes: they are from another class");
  }

  @Test
  void publishedBytesHoldTheSampleAndNothingOfTheSampler() {
    LongReservoir reservoir = longs(1000);
    ByteBuffer body = ByteBuffer.wrap(reservoir.toBytes()).position(6 + 1 + 4 + 8);
    assertThat(LongStream.generate(body::getLong).limit(3).toArray()).isEqualTo(reservoir.sample());
    assertThat(body.remaining()).isEqualTo(Integer.BYTES);
  }

  @Test
  void opensVersion2() {
    DoubleSummary opened = DoubleSummary.fromBytes(HexFormat.of().parseHex(VERSION_2), bits);
    DoubleSummary made = new DoubleSummary(2, 4, new SeededBits(1));
    LongStream.range(0, 9).forEach(made::offer);
    assertThat(opened.census()).isEqualTo(made.census());
    assertThat(opened.sample()).isEqualTo(made.sample());
    assertThat(opened.sum()).isEqualTo(36);
  }

  // Written by release af03d7f, after the values i / 4 - 100 or Long.MAX_VALUE - i. Never
  // regenerate them.
  @Test
  void opensWhatTheLastReleaseWrote() throws IOException {
    DoubleSummary made = new DoubleSummary(16, 32, new SeededBits(2));
    assertThat(DoubleSummary.fromBytes(fixture("empty-summary")).toBytes())
        .isEqualTo(made.toBytes());
    LongStream.range(0, 1000).forEach(i -> made.offer(i * 0.25 - 100));
    assertThat(DoubleSummary.fromBytes(fixture("summary")).toBytes()).isEqualTo(made.toBytes());
    assertThat(made.toBytes().length).isLessThan(fixture("summary").length / 3);
    assertThat(LongReservoir.fromBytes(fixture("longs"), bits).toBytes())
        .isEqualTo(fixture("longs"));
    assertThat(DoubleReservoir.fromBytes(fixture("doubles"), bits).toBytes())
        .isEqualTo(fixture("doubles"));
  }

  private static byte[] fixture(String name) throws IOException {
    try (InputStream in = BytesTest.class.getResourceAsStream("v2/" + name + ".bin")) {
      return in.readAllBytes();
    }
  }

  @Test
  void aSummaryKeepsItsLimitsAndASumThatOverflowed() {
    DoubleSummary huge = new DoubleSummary(7, 5, bits);
    huge.offer(new double[] {Double.MAX_VALUE, Double.MAX_VALUE, -0.0});
    DoubleSummary opened = DoubleSummary.fromBytes(huge.toBytes());
    assertThat(opened.size()).isEqualTo(7);
    assertThat(opened.census()).isEqualTo(huge.census());
    assertThat(opened.sample()).isEqualTo(huge.sample());
    assertThat(opened.sum()).isInfinite();
    opened.offer(-Double.MAX_VALUE);
    assertThat(opened.sum()).isEqualTo(Double.MAX_VALUE);
  }

  @Test
  void aWrongBodyUnderARightChecksumOpensOrIsRefusedClearly() {
    byte[] sound = summary(2).toBytes();
    int refused = 0;
    for (int at = 0; at < sound.length - 4; at++) {
      byte[] bytes = sound.clone();
      bytes[at] ^= (byte) 0x81;
      CRC32C crc = new CRC32C();
      crc.update(bytes, 0, bytes.length - 4);
      ByteBuffer.wrap(bytes).putInt(bytes.length - 4, (int) crc.getValue());
      try {
        assertEquals(2, DoubleSummary.fromBytes(bytes, bits).seen());
      } catch (IllegalArgumentException e) {
        refused++;
      }
    }
    assertThat(refused).isGreaterThan(sound.length / 3);
  }

  @Test
  void aRestoreFromCutBytesLeavesAReservoirOrABitSourceUnchanged() {
    assertAllOrNothing(this::longs);
    assertAllOrNothing(this::doubles);
    assertAllOrNothing(this::summary);
    assertAllOrNothing(SeededBits::new);
  }

  @ParameterizedTest
  @EnumSource(SamplerKind.class)
  void aRestoreFromCutBytesLeavesASamplerUnchanged(SamplerKind kind) {
    SamplerOptions options = SamplerOptions.ofSize(2).withLast(70).withMaxEvents(1000);
    assertAllOrNothing(
        events -> {
          if (kind.hasSlots()) {
            return Trials.window(kind.create(options, bits), events);
          }
          DistinctSampler distinct = new DistinctSampler(options, 1, bits);
          LongStream.range(0, events).forEach(value -> distinct.update(value, 1));
          return distinct;
        });
  }

  @Test
  void aMissingBitSourceFailsAtOnce() {
    SamplerOptions options = SamplerOptions.ofSize(2);
    assertThatNullPointerException().isThrownBy(() -> new LongReservoir(2, null));
    assertThatNullPointerException().isThrownBy(() -> DoubleSummary.collector(2, null));
    assertThatNullPointerException().isThrownBy(() -> SamplerKind.CHOP.create(options, null));
    assertThatNullPointerException().isThrownBy(() -> new DistinctSampler(options, 1, null));
  }

  private static void assertSound(byte[] bytes, Function<byte[], byte[]> roundTrip) {
    assertThat(roundTrip.apply(bytes)).isEqualTo(bytes);
    for (int at = 0; at < bytes.length; at++) {
      byte[] cut = Arrays.copyOf(bytes, at);
      byte[] damaged = bytes.clone();
      damaged[at] ^= (byte) (1 << at % 8);
      assertThrows(IllegalArgumentException.class, () -> roundTrip.apply(cut));
      assertThrows(IllegalArgumentException.class, () -> roundTrip.apply(damaged));
    }
  }

  private static void assertAllOrNothing(IntFunction<Resumable> afterEvents) {
    ByteBuffer other = Trials.saved(afterEvents.apply(900));
    for (int events : new int[] {0, 1, 100}) {
      Resumable state = afterEvents.apply(events);
      ByteBuffer before = Trials.saved(state);
      for (int cut = 0; cut < other.limit(); cut += 1 + cut / 100) {
        ByteBuffer part = other.slice(0, cut);
        assertThrows(BufferUnderflowException.class, () -> state.restore(part));
        assertEquals(before, Trials.saved(state));
      }
    }
  }

  private LongReservoir longs(int values) {
    return LongStream.range(0, values).boxed().collect(LongReservoir.collector(3, bits));
  }

  private DoubleReservoir doubles(int values) {
    DoubleReservoir reservoir = DoubleReservoir.fast(3, bits);
    LongStream.range(0, values).forEach(value -> reservoir.offer(1.5 - value));
    return reservoir;
  }

  private DoubleSummary summary(int values) {
    DoubleSummary summary = new DoubleSummary(3, 4, bits);
    LongStream.range(0, values).forEach(summary::offer);
    return summary;
  }
}
