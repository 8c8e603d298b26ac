package dev.thimble.core.estimate;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTimeout;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.thimble.core.testing.Allocations;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FrequentItemsTest {
  private static final int KEYS = 1_000_000;

  private final SplittableRandom random = new SplittableRandom(21);

  @ParameterizedTest
  @CsvSource({"true,1,1", "false,1,1", "true,5,1", "true,2,1440", "false,1,1440"})
  void everyAmountLiesWithinThePromisedBounds(boolean skewed, int words, int windows) {
    long[] truth = new long[KEYS];
    FrequentItems day = new FrequentItems(256, words);
    FrequentItems window = new FrequentItems(256, words);
    for (int done = 0; done < windows; done++) {
      for (int event = 0; event < 2 * KEYS / windows; event++) {
        int id = skewed ? (int) Math.pow(KEYS, random.nextDouble()) : random.nextInt(KEYS);
        int length = random.nextBoolean() ? 1514 : random.nextInt(60, 1514);
        truth[id] += length;
        window.add(key(id, words), length);
      }
      window.shrink(256);
      day.merge(window);
      window.reset();
    }
    long total = 0;
    for (int id = 0; id < KEYS; id++) {
      long low = day.amountOf(key(id, words));
      assertTrue(low <= truth[id] && truth[id] <= low + day.doubt());
      total += truth[id];
    }
    assertEquals(total, day.total());
    assertTrue(day.doubt() > 0 && day.doubt() <= total / 257, day.doubt() + " of " + total);
  }

  @Test
  void keepsItsPromiseAtEverySizeAndWithAnyAmounts() {
    for (int round = 0; round < 3000; round++) {
      int counters = random.nextInt(1, 12);
      long[] truth = new long[random.nextInt(1, 60)];
      FrequentItems table = new FrequentItems(counters);
      for (int event = 0, widest = random.nextInt(1, 55); event < 200; event++) {
        int id = random.nextInt(truth.length);
        long amount = random.nextLong(1L << random.nextInt(widest + 1));
        truth[id] += amount;
        table.add(id, amount);
      }
      assertTrue(truth.length > counters || table.doubt() == 0);
      int keep = random.nextInt(counters + 1);
      table.shrink(keep);
      assertTrue(table.size() <= keep && table.doubt() <= table.total() / (keep + 1));
      for (int id = 0; id < truth.length; id++) {
        long low = table.amountOf(new long[] {id});
        assertTrue(low <= truth[id] && truth[id] <= low + table.doubt());
      }
    }
  }

  // With plain probing these would take 16,384 × 8,192 × 20 comparisons.
  @Test
  void keysThatAllCollideStayExactAndQuick() {
    long inverse =
        BigInteger.valueOf(KeyRows.MULTIPLIER).modInverse(BigInteger.ONE.shiftLeft(64)).longValue();
    FrequentItems table = new FrequentItems(FrequentItems.MAX_COUNTERS);
    assertTimeout(
        Duration.ofSeconds(2),
        () -> {
          for (int event = 0; event < 20 * table.counters(); event++) {
            table.add(event % table.counters() * inverse, 1);
          }
        });
    for (int id = 0; id < table.counters(); id++) {
      assertEquals(20, table.amountOf(new long[] {id * inverse}));
    }
    for (int id = 0; id < 3 * table.counters(); id++) {
      table.add(id * inverse, id == 7 ? 1000 : 1);
    }
    assertEquals(7 * inverse, table.key(table.ranking()[0], 0));
  }

  @Test
  void goesOnAlikeAfterARestoreAndNeverAllocates() {
    FrequentItems table = new FrequentItems(8, 2);
    FrequentItems other = new FrequentItems(8, 2);
    long[] key = new long[2];
    Runnable work =
        () -> {
          for (int event = 0; event < 500; event++) {
            key[0] = random.nextInt(40);
            table.add(key, key[0]);
            other.add(key, key[0]);
          }
        };
    assertEquals(0, Allocations.inSteadyState(work));
    other.reset();
    other.restore(ByteBuffer.wrap(saved(table)));
    work.run();
    assertArrayEquals(saved(table), saved(other));
  }

  @Test
  void refusesWhatWouldMakeItWrong() {
    FrequentItems table = new FrequentItems(4);
    table.add(1, Long.MAX_VALUE);
    assertThrows(IllegalArgumentException.class, () -> table.add(2, 1));
    assertThrows(IllegalArgumentException.class, () -> table.add(2, -1));
    assertThrows(IllegalArgumentException.class, () -> table.add(new long[2], 0));
    assertThrows(IllegalArgumentException.class, () -> table.merge(table));
    byte[] bytes = saved(table);
    bytes[12] = 0;
    assertThrows(IllegalArgumentException.class, () -> table.restore(ByteBuffer.wrap(bytes)));
    assertEquals(Long.MAX_VALUE, table.amountOf(new long[] {1}));
  }

  private static byte[] saved(FrequentItems table) {
    ByteBuffer bytes = ByteBuffer.allocate(table.savedBytes());
    table.save(bytes);
    return bytes.array();
  }

  private static long[] key(int id, int words) {
    long[] key = new long[words];
    key[0] = words == 1 ? 0 : id % 1000;
    key[words - 1] = words == 1 ? id : id / 1000;
    return key;
  }
}
