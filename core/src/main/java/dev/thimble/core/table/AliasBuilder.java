package dev.thimble.core.table;

import dev.thimble.core.bits.PackedArray;
import java.math.BigInteger;

/**
 * Deals weights into n + 1 buckets of 2^t units each, in one sweep.
 *
 * <p>Every weight is multiplied by the greatest whole number that fits, and t is the least that
 * leaves at most 1/128 of the units over.
 */
final class AliasBuilder {
  private static final int LEFT_OVER_SHIFT = 7;

  private final int chanceBits;
  private final long mask;

  // What each item has still to place: whole buckets, and units less than a bucket.
  private final int[] whole;
  private final long[] part;
  private final PackedArray heads;
  private final PackedArray tails;

  private AliasBuilder(int items, int chanceBits) {
    this.chanceBits = chanceBits;
    mask = (1L << chanceBits) - 1;
    whole = new int[items + 1];
    part = new long[items + 1];
    heads = new PackedArray(items + 1, AliasTable.headBits(items));
    tails = new PackedArray(items + 1, chanceBits - Coin.BITS);
  }

  static AliasTable build(Weights weights) {
    BigInteger total = weights.total();
    int chanceBits = Coin.BITS;
    BigInteger units = BigInteger.valueOf(weights.count() + 1L).shiftLeft(chanceBits);
    while (chanceBits < AliasTable.MAX_CHANCE_BITS
        && units.mod(total).shiftLeft(LEFT_OVER_SHIFT).compareTo(units) > 0) {
      chanceBits++;
      units = units.shiftLeft(1);
    }
    AliasBuilder builder = new AliasBuilder(weights.count(), chanceBits);
    long factor = units.divide(total).longValueExact();
    for (int item = 0; item < weights.count(); item++) {
      long weight = weights.get(item);
      builder.give(item, Math.multiplyHigh(weight, factor), weight * factor);
    }
    BigInteger leftOver = units.mod(total);
    builder.give(weights.count(), leftOver.shiftRight(Long.SIZE).longValue(), leftOver.longValue());
    builder.sweep();
    return new AliasTable(weights.width(), builder.heads, builder.tails);
  }

  private void give(int item, long highUnits, long lowUnits) {
    whole[item] = (int) (highUnits << -chanceBits | lowUnits >>> chanceBits);
    part[item] = lowUnits & mask;
  }

  private void sweep() {
    int large = nextLarge(0);
    for (int bucket = 0; bucket < whole.length; bucket++) {
      // An item that turns small behind the sweep is placed at once; one ahead waits for it.
      for (int small = bucket; small <= bucket && whole[small] == 0; ) {
        fill(small, large);
        long units = part[large] + part[small];
        whole[large] += (int) (units >>> chanceBits) - 1;
        part[large] = units & mask;
        small = large;
        large = nextLarge(large);
      }
    }
    // The units add up, so each item that is left has exactly one bucket's worth.
    for (; large < whole.length; large = nextLarge(large + 1)) {
      fill(large, large);
    }
  }

  private int nextLarge(int from) {
    int item = from;
    while (item < whole.length && whole[item] == 0) {
      item++;
    }
    return item;
  }

  private void fill(int bucket, int alias) {
    heads.set(bucket, (long) alias << Coin.BITS | part[bucket] >>> tails.width());
    tails.set(bucket, part[bucket]);
  }
}
