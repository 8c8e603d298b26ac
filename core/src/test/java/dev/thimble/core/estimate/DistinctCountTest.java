package dev.thimble.core.estimate;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.thimble.core.testing.Allocations;
import java.nio.ByteBuffer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DistinctCountTest {
  @Test
  void isExactUpTo256InUnder4Kilobytes() {
    DistinctCount count = new DistinctCount();
    for (int keys = 1; keys <= 256; keys++) {
      count.add(keys - 1);
      count.add(new long[] {keys / 2});
      assertEquals(new Bounded(keys, keys, keys), count.estimate(0.99));
    }
    count.add(256);
    assertFalse(count.isExact());
    assertEquals(3848 * 8, count.stateBits());
  }

  @ParameterizedTest
  @CsvSource({
    "300,3072,1000",
    "3000,3072,1000",
    "30000,3072,600",
    "20,48,1000",
    "5000,48,1000",
    "5000,384,1000"
  })
  void hasTheStatedErrorAndCoverage(int keys, int registers, int trials) {
    assertErrorAndCoverage(keys, registers, trials);
  }

  @Tag("heavy")
  @ParameterizedTest
  @CsvSource({"1000000,600", "10000000,200", "100000000,100"})
  void hasThemFarOut(int keys, int trials) {
    assertErrorAndCoverage(keys, DistinctCount.MAX_REGISTERS, trials);
  }

  // Neighbouring keys, as a network has. A right count fails a case less than once in 1,000 times.
  private static void assertErrorAndCoverage(int keys, int registers, int trials) {
    DistinctCount count = new DistinctCount();
    double squares = 0;
    int missed = 0;
    for (long trial = 0; trial < trials; trial++) {
      count.reset();
      for (long key = trial * keys; key < (trial + 1) * keys; key++) {
        count.add(key);
      }
      count.foldTo(registers);
      Bounded answer = count.estimate(0.95);
      squares += Math.pow(answer.estimate() / keys - 1, 2);
      missed += answer.low() <= keys && keys <= answer.high() ? 0 : 1;
    }
    double error = Math.sqrt(squares / trials);
    String found = keys + " keys: error " + error + ", missed " + missed + " of " + trials;
    System.out.println(found);
    assertTrue(error <= 0.017 * Math.sqrt(3072.0 / registers), found);
    assertTrue(missed <= 0.05 * trials + 3.7 * Math.sqrt(0.0475 * trials), found);
  }

  @ParameterizedTest
  @CsvSource({"90,3072", "200,3072", "9000,3072", "90,96", "9000,768"})
  void aMergeIsTheCountOfAllKeys(int keys, int registers) {
    DistinctCount all = countOf(0, 2 * keys);
    DistinctCount first = countOf(0, keys + 20);
    DistinctCount second = countOf(keys, 2 * keys);
    if (registers < DistinctCount.MAX_REGISTERS) {
      all.foldTo(registers);
      second.foldTo(registers);
    }
    DistinctCount restored = new DistinctCount();
    restored.restore(ByteBuffer.wrap(saved(first)));
    restored.merge(second);
    second.merge(first);
    assertArrayEquals(saved(all), saved(restored));
    assertArrayEquals(saved(all), saved(second));
  }

  @Test
  void refusesImpossibleBytesAndNeverAllocates() {
    DistinctCount count = countOf(0, 1000);
    byte[] good = saved(count);
    for (int[] damage : new int[][] {{1, 1}, {0, 13}, {9, 255}, {9, 1}, {0, 0xFE}}) {
      byte[] bad = good.clone();
      bad[damage[0]] = (byte) damage[1];
      assertThrows(RuntimeException.class, () -> count.restore(ByteBuffer.wrap(bad)));
      assertArrayEquals(good, saved(count));
    }
    Runnable work =
        () -> {
          count.reset();
          for (int key = 0; key < 1000; key++) {
            count.add(key);
          }
        };
    assertEquals(0, Allocations.inSteadyState(work));
  }

  private static DistinctCount countOf(int from, int to) {
    DistinctCount count = new DistinctCount();
    for (int key = from; key < to; key++) {
      count.add(key);
    }
    return count;
  }

  private static byte[] saved(DistinctCount count) {
    ByteBuffer bytes = ByteBuffer.allocate(count.savedBytes());
    count.save(bytes);
    return bytes.array();
  }
}
