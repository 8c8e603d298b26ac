package dev.thimble.core.subset;

import java.util.Arrays;

/** Sorts positions that are spread evenly below a bound, in linear expected time. */
final class BucketSorter {
  private final long[] unsorted;
  private final int[] starts;
  private final int shift;

  BucketSorter(long from, int size) {
    unsorted = new long[size];
    // Up to four buckets a position leave the insertion sort few branches to mispredict.
    int coarse = 0;
    while ((from - 1) >>> coarse > 4L * size) {
      coarse++;
    }
    shift = coarse;
    starts = new int[(int) ((from - 1) >>> shift) + 1];
  }

  /** The array to fill before {@link #sortInto}. */
  long[] unsorted() {
    return unsorted;
  }

  void sortInto(long[] sorted) {
    Arrays.fill(starts, 0);
    for (long position : unsorted) {
      starts[(int) (position >>> shift)]++;
    }
    int before = 0;
    for (int bucket = 0; bucket < starts.length; bucket++) {
      int inBucket = starts[bucket];
      starts[bucket] = before;
      before += inBucket;
    }
    for (long position : unsorted) {
      sorted[starts[(int) (position >>> shift)]++] = position;
    }
    for (int next = 1; next < unsorted.length; next++) {
      long position = sorted[next];
      if (sorted[next - 1] > position) {
        int place = next;
        do {
          sorted[place] = sorted[place - 1];
          place--;
        } while (place > 0 && sorted[place - 1] > position);
        sorted[place] = position;
      }
    }
  }

  long stateBits() {
    return (long) unsorted.length * Long.SIZE + (starts.length + 1L) * Integer.SIZE;
  }
}
