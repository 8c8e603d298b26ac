package dev.thimble.core.stream;

import static dev.thimble.core.testing.ChiSquare.FALSE_ALARM;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.SeededBits;
import dev.thimble.core.testing.Allocations;
import dev.thimble.core.testing.ChiSquare;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.zip.CRC32;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DistinctSamplerTest {
  private static final long[] EDGES = {0, 1, -1, -59, -60, Long.MIN_VALUE, Long.MAX_VALUE};

  private final BitSource bits = new SeededBits(1);

  @ParameterizedTest
  @CsvSource({"1,6", "2,15", "3,20"})
  void everySubsetIsEquallyLikelyWhateverTheCounts(int size, int subsets) {
    long[] counts = {1, -1, 1_000_000_000_000L, 2, -77, 1};
    DistinctSampler sketch = new DistinctSampler(certain(size).withMaxEvents(20), 1, bits);
    Map<Set<List<Long>>, Long> tally =
        Trials.tally(
            4000,
            () -> {
              sketch.reset();
              for (int key = 0; key < counts.length; key++) {
                sketch.update(100 + key, 5);
                sketch.update(key, counts[key]);
                sketch.update(100 + key, -5);
              }
              return answer(sketch).keySet();
            });
    assertThat(ChiSquare.pValueUniform(tally, subsets)).isGreaterThan(FALSE_ALARM);
  }

  @Test
  void isFairOverManyRegularKeys() {
    DistinctSampler sketch = new DistinctSampler(certain(100), 3, bits);
    long[] byHighPart = new long[50];
    long[] byLowPart = new long[40];
    for (int window = 0; window < 100; window++) {
      sketch.reset();
      for (long key = 0; key < 2000; key++) {
        sketch.update(new long[] {key / 40 << 56, 0, key % 40}, 1 + key);
      }
      for (List<Long> key : answer(sketch).keySet()) {
        byHighPart[(int) (key.get(0) >> 56)]++;
        byLowPart[key.get(2).intValue()]++;
      }
    }
    assertThat(Arrays.stream(byLowPart).sum()).isEqualTo(100 * 100);
    assertThat(ChiSquare.pValueUniform(byHighPart)).isGreaterThan(FALSE_ALARM);
    assertThat(ChiSquare.pValueUniform(byLowPart)).isGreaterThan(FALSE_ALARM);
  }

  @ParameterizedTest
  @CsvSource({"1,1", "7,1", "8,2", "40,3", "1024,5"})
  void givesTrueCountsAndNeverADeletedKey(int size, int keyWords) {
    DistinctSampler sketch = new DistinctSampler(certain(size), keyWords, bits);
    Map<List<Long>, Long> truth = new HashMap<>();
    Random random = new Random(2);
    for (int step = 1; step <= 8192; step++) {
      long[] key = random.ints(keyWords, 0, EDGES.length).mapToLong(i -> EDGES[i]).toArray();
      long count = truth.getOrDefault(boxed(key), 0L);
      long change = count != 0 ? -count : random.nextLong() >> random.nextInt(14, 64);
      sketch.update(key, change);
      truth.compute(boxed(key), (k, v) -> count + change == 0 ? null : count + change);
      if (Integer.bitCount(step) == 1 || step % 1000 == 0) {
        Map<List<Long>, Long> answer = answer(sketch);
        assertThat(answer).hasSize(Math.min(size, truth.size()));
        assertThat(truth.entrySet().containsAll(answer.entrySet())).isTrue();
        assertThat(sketch.recoveredAll()).isEqualTo(truth.size() <= size);
        assertThat(answer(sketch)).isEqualTo(answer);
      }
    }
    truth.forEach((key, count) -> sketch.update(key.stream().mapToLong(w -> w).toArray(), -count));
    assertThat(answer(sketch)).isEmpty();
    assertThat(sketch.recoveredAll()).isTrue();
  }

  @ParameterizedTest
  @CsvSource({"1,2,0.4", "1,2,0.05", "1,50,0.05", "2,9,0.05", "30,200,0.05"})
  void failsNoMoreOftenThanEpsilon(int size, int keys, double epsilon) {
    SamplerOptions options = SamplerOptions.ofSize(size).withEpsilon(epsilon).withMaxEvents(keys);
    DistinctSampler sketch = new DistinctSampler(options, 1, bits);
    int trials = 2000;
    Map<Boolean, Long> failed =
        Trials.tally(trials, () -> answer(window(sketch, 0, keys)).size() < size);
    // Five standard deviations: a false alarm has chance under 1e-6.
    assertThat((double) failed.getOrDefault(true, 0L))
        .isLessThan(trials * epsilon + 5 * Math.sqrt(trials * epsilon));
  }

  @Test
  void sketchesOfOneSeedAddToTheSketchOfBothStreams() {
    DistinctSampler sum = window(DistinctSampler.withHashSeed(certain(10), 1, 7), 0, 300);
    DistinctSampler part = DistinctSampler.withHashSeed(certain(10), 1, 7);
    DistinctSampler whole = window(DistinctSampler.withHashSeed(certain(10), 1, 7), 0, 300);
    for (long key = 100; key < 5000; key++) {
      part.update(key, -1);
      whole.update(key, -1);
    }
    sum.add(part);
    assertThat(Trials.saved(sum)).isEqualTo(Trials.saved(whole));
    DistinctSampler blank = new DistinctSampler(certain(10), 1, bits);
    blank.add(sum);
    blank.add(new DistinctSampler(certain(10), 1, bits));
    assertThat(answer(blank)).hasSize(10).isEqualTo(answer(whole));
    assertThat(bits.bitsDrawn()).isZero();
  }

  @Test
  void otherHashesOrOptionsDoNotAdd() {
    DistinctSampler sketch = DistinctSampler.withHashSeed(certain(10), 1, 7);
    List<DistinctSampler> strangers =
        List.of(
            DistinctSampler.withHashSeed(certain(10), 1, 8),
            DistinctSampler.withHashSeed(certain(11), 1, 7),
            DistinctSampler.withHashSeed(certain(10), 2, 7),
            window(new DistinctSampler(certain(10), 1, bits), 0, 1));
    for (DistinctSampler stranger : strangers) {
      assertThat(sketch.sharesHashesWith(stranger)).isFalse();
      assertThatIllegalArgumentException().isThrownBy(() -> sketch.add(stranger));
    }
    assertThat(bits.bitsDrawn()).isEqualTo(128);
  }

  @Test
  void overflowAndBadKeysAreRefusedAndChangeNothing() {
    DistinctSampler sketch = new DistinctSampler(certain(2).withMaxEvents(3), 1, bits);
    assertThatIllegalStateException().isThrownBy(() -> sketch.update(1, Long.MIN_VALUE));
    sketch.update(1, Long.MAX_VALUE);
    sketch.update(2, -Long.MAX_VALUE);
    ByteBuffer before = Trials.saved(sketch);
    assertThatIllegalStateException().isThrownBy(() -> sketch.update(1, 1));
    assertThatIllegalStateException().isThrownBy(() -> sketch.update(2, -1));
    assertThatIllegalStateException().isThrownBy(() -> sketch.update(2, Long.MIN_VALUE));
    assertThatIllegalStateException().isThrownBy(() -> sketch.add(sketch));
    assertThatIllegalArgumentException().isThrownBy(() -> sketch.update(new long[2], 0));
    assertThat(Trials.saved(sketch)).isEqualTo(before);
    assertThat(answer(sketch))
        .isEqualTo(Map.of(List.of(1L), Long.MAX_VALUE, List.of(2L), -Long.MAX_VALUE));
    sketch.update(3, 0);
    assertThatIllegalStateException()
        .isThrownBy(() -> sketch.update(3, 0))
        .withMessageContaining("3 events");
    assertThatIllegalArgumentException().isThrownBy(() -> new DistinctSampler(certain(1), 6, bits));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new DistinctSampler(certain(SamplerOptions.MAX_SIZE), 5, bits))
        .withMessageContaining("MiB");
  }

  @Test
  void aRestoredSketchGoesOnAsAnUnbrokenOne() {
    DistinctSampler unbroken = new DistinctSampler(certain(4), 1, new SeededBits(1));
    DistinctSampler resumed = new DistinctSampler(certain(4), 1, bits);
    for (long key = 0; key < 100; key++) {
      ByteBuffer saved = Trials.saved(resumed);
      resumed = new DistinctSampler(certain(4), 1, bits);
      resumed.restore(saved);
      assertThat(saved.hasRemaining()).isFalse();
      resumed.update(key % 60, key - 70);
      unbroken.update(key % 60, key - 70);
      assertThat(answer(resumed)).isEqualTo(answer(unbroken));
    }
  }

  @Test
  void readsAStoredSketch() {
    String stored =
        "0000000100000000000000043fc999999999999a0201e6fc0e793ea6e69e56827e7eb707964f0000"
            + "00000000000200000000000000020000000000000003048700000000000000020000000000000000"
            + "000000000000000a9400996d8f3a8f4000000000000000020000000000000000000000000000000a"
            + "9400996d8f3a8f40fffffffffffffffd7fffffffffffff8dffffffffffffffb3984b2f073cd73627"
            + "fffffffffffffffd7fffffffffffff8dffffffffffffffb3984b2f073cd73627";
    SamplerOptions options = SamplerOptions.ofSize(1).withMaxEvents(4).withEpsilon(0.2);
    DistinctSampler sketch = new DistinctSampler(options, 2, bits);
    sketch.restore(ByteBuffer.wrap(HexFormat.of().parseHex(stored)));
    assertThat(sketch.sharesHashesWith(DistinctSampler.withHashSeed(options, 2, 7))).isTrue();
    assertThat(answer(sketch)).isEqualTo(Map.of(List.of(-1L, 6L), -3L));
    sketch.update(new long[] {-1, 6}, 3);
    assertThat(answer(sketch)).isEqualTo(Map.of(List.of(0L, 5L), 2L));
  }

  // Published sketches add to new ones only while the hashes and the dimensions stay the same.
  @ParameterizedTest
  @CsvSource({"2,4191796347", "1024,3724068661"})
  void theSavedFormOfASeedNeverChanges(int size, long checksum) {
    DistinctSampler sketch = DistinctSampler.withHashSeed(SamplerOptions.ofSize(size), 2, 7);
    for (long key = 0; key < 5000; key++) {
      sketch.update(new long[] {-key, key + 5}, key == 1 ? -3 : 2);
    }
    CRC32 crc = new CRC32();
    crc.update(Trials.saved(sketch));
    assertThat(crc.getValue()).isEqualTo(checksum);
  }

  @Test
  void aFlippedBitInACellOrATotalIsRefused() {
    DistinctSampler sketch = window(new DistinctSampler(SamplerOptions.ofSize(2), 1, bits), 0, 3);
    byte[] good = Trials.saved(sketch).array();
    int afterSeen = 46;
    for (int at = afterSeen; at < good.length; at++) {
      byte[] bad = good.clone();
      bad[at] ^= 1;
      assertThatThrownBy(() -> sketch.restore(ByteBuffer.wrap(bad)))
          .isInstanceOfAny(IllegalArgumentException.class, BufferUnderflowException.class);
      assertThat(Trials.saved(sketch)).isEqualTo(ByteBuffer.wrap(good));
    }
    DistinctSampler other = new DistinctSampler(SamplerOptions.ofSize(3), 1, bits);
    assertThatIllegalArgumentException().isThrownBy(() -> other.restore(ByteBuffer.wrap(good)));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 1024})
  void declaresItsFootprintAndAllocatesNothing(int size) {
    DistinctSampler sketch = new DistinctSampler(SamplerOptions.ofSize(size), 5, bits);
    Trials.assertHonestFootprint(sketch, bits);
    assertThat(sketch.stateBits() / Byte.SIZE).isLessThan(8 << 20);
    long[] key = new long[5];
    long[] keys = new long[5 * size];
    long[] counts = new long[size];
    Runnable work =
        () -> {
          sketch.reset();
          for (key[4] = 0; key[4] < 3000; key[4]++) {
            sketch.update(key, 3);
          }
          sketch.select(keys, counts);
        };
    assertThat(Allocations.inSteadyState(work)).isZero();
    sketch.reset();
    sketch.update(key, 1);
    assertThat(sketch.savedBytes()).isLessThan(4096);
  }

  @Test
  void oneDrawHoldsThreeWordsForEachLevelAndRepetition() {
    for (int logEvents : new int[] {10, 30, 62}) {
      for (double epsilon : new double[] {0.1, 1e-3, 1e-18}) {
        SamplerOptions options =
            SamplerOptions.ofSize(1).withMaxEvents(1L << logEvents).withEpsilon(epsilon);
        assertThat((double) new DistinctSampler(options, 1, bits).stateBits())
            .isLessThan(3 * 64 * (logEvents + 3) * (1.01 * -Math.log(epsilon) + 1) + 2048);
      }
    }
  }

  private static SamplerOptions certain(int size) {
    return SamplerOptions.ofSize(size).withEpsilon(1e-12);
  }

  private static DistinctSampler window(DistinctSampler sketch, long from, long to) {
    sketch.reset();
    for (long key = from; key < to; key++) {
      sketch.update(key, 1);
    }
    return sketch;
  }

  private static Map<List<Long>, Long> answer(DistinctSampler sketch) {
    int words = sketch.keyWords();
    long[] keys = new long[sketch.size() * words];
    long[] counts = new long[sketch.size()];
    int found = sketch.select(keys, counts);
    Map<List<Long>, Long> answer = new HashMap<>();
    for (int item = 0; item < found; item++) {
      answer.put(boxed(Arrays.copyOfRange(keys, item * words, (item + 1) * words)), counts[item]);
    }
    assertThat(answer.size()).isEqualTo(found);
    return answer;
  }

  private static List<Long> boxed(long[] key) {
    return Arrays.stream(key).boxed().toList();
  }
}
