package dev.thimble.core.table;

import java.util.Arrays;
import java.util.Random;

/** Kinds of weights that each trouble some table. One weight always has the full width. */
enum Shape {
  UNIFORM,
  EQUAL,
  ONE_GIANT,
  ONE_ALONE,
  MANY_ZEROS,
  FEW_WIDE,
  ALL_WIDTHS,
  ZIPF;

  long[] weights(int items, int width, long seed) {
    Random random = new Random(seed);
    long max = -1L >>> -width;
    long[] weights = new long[items];
    Arrays.setAll(weights, i -> weight(i, max, width, random));
    weights[random.nextInt(items)] = max;
    return weights;
  }

  private long weight(int item, long max, int width, Random random) {
    long any = random.nextLong() & max;
    return switch (this) {
      case UNIFORM -> any;
      case EQUAL -> max;
      case ONE_GIANT -> 1;
      case ONE_ALONE -> 0;
      case MANY_ZEROS -> random.nextInt(50) == 0 ? any : 0;
      case FEW_WIDE -> random.nextInt(100) == 0 ? any : any >>> 7;
      case ALL_WIDTHS -> any >>> random.nextInt(width);
      case ZIPF -> max / (item + 1);
    };
  }
}
