package dev.thimble.core.table;

import dev.thimble.core.bits.PackedArray;
import java.math.BigInteger;
import java.util.function.IntToLongFunction;

/** A checked view of weights, for as long as a table is being built or loaded. */
record Weights(int count, IntToLongFunction values, long max, BigInteger total) {
  static Weights of(long[] values) {
    return of(values.length, i -> values[i]);
  }

  static Weights of(PackedArray values) {
    return of(values.length(), values::get);
  }

  static Weights of(int count, IntToLongFunction values) {
    if (count == 0) {
      throw new IllegalArgumentException("there are no weights");
    }
    if (count > WeightedTable.MAX_ITEMS) {
      throw new IllegalArgumentException(
          "a table takes at most " + WeightedTable.MAX_ITEMS + " weights, not " + count);
    }
    long max = 0;
    long upper = 0;
    long lower = 0;
    for (int i = 0; i < count; i++) {
      long value = values.applyAsLong(i);
      if (value < 0) {
        throw new IllegalArgumentException("the weight of item " + i + " is negative: " + value);
      }
      max = Math.max(max, value);
      upper += value >>> Integer.SIZE;
      lower += value & Runs.LOWER_MASK;
    }
    if (max == 0) {
      throw new IllegalArgumentException("every weight is zero, so nothing can be drawn");
    }
    return new Weights(count, values, max, Runs.join(upper, lower));
  }

  long get(int item) {
    return values.applyAsLong(item);
  }

  /** The width of the greatest weight. */
  int width() {
    return PackedArray.widthOf(max);
  }

  PackedArray packed() {
    PackedArray packed = new PackedArray(count, width());
    for (int i = 0; i < count; i++) {
      packed.set(i, get(i));
    }
    return packed;
  }
}
