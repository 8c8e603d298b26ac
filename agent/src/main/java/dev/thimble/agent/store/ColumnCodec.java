package dev.thimble.agent.store;

import dev.thimble.core.bits.PackedArray;
import java.nio.ByteBuffer;

/**
 * Packs a column of words to the bits that it really needs.
 *
 * <p>Short decimals become integers. Then the words, or the differences between neighbours if those
 * need fewer bits, are stored as multiples of their common step above the least of them.
 */
final class ColumnCodec {
  private static final int RAW = 0x7F;
  private static final int DIFFERENCES = 0x80;
  private static final double[] POWERS = {1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9};

  private ColumnCodec() {}

  private record Grid(long least, long step, int width) {
    static Grid of(long[] words, int from) {
      long least = Long.MAX_VALUE;
      long most = Long.MIN_VALUE;
      for (int i = from; i < words.length; i++) {
        least = Math.min(least, words[i]);
        most = Math.max(most, words[i]);
      }
      if (from == words.length || least == most) {
        return new Grid(most, 1, 0);
      }
      long step = most - least < 0 ? 1 : most - least;
      for (int i = from; step > 1 && i < words.length; i++) {
        for (long rest = words[i] - least; rest != 0; ) {
          long next = step % rest;
          step = rest;
          rest = next;
        }
      }
      return new Grid(least, step, PackedArray.widthOf(Long.divideUnsigned(most - least, step)));
    }
  }

  /** Writes at least {@code leastWidth} bits an item. Overwrites {@code words}, which has some. */
  static void write(ByteWriter out, long[] words, boolean real, int leastWidth) {
    int scale = real ? scaleToIntegers(words) : RAW;
    long[] differences = words.clone();
    for (int i = 1; i < words.length; i++) {
      differences[i] = words[i] - words[i - 1];
    }
    Grid plain = Grid.of(words, 0);
    Grid stepped = Grid.of(differences, 1);
    boolean differ = words.length > 1 && stepped.width() < plain.width();
    Grid grid = differ ? stepped : plain;
    out.octet(scale | (differ ? DIFFERENCES : 0));
    if (differ) {
      out.signed(words[0]);
    }
    int width = Math.max(leastWidth, grid.width());
    PackedArray codes = new PackedArray(words.length, width);
    for (int i = differ ? 1 : 0; i < words.length; i++) {
      long above = (differ ? differences[i] : words[i]) - grid.least();
      codes.set(i, Long.divideUnsigned(above, grid.step()));
    }
    ByteBuffer packed = ByteBuffer.allocate(codes.savedBytes());
    codes.save(packed);
    out.signed(grid.least()).count(grid.step()).octet(width).block(packed.array());
  }

  static long[] read(ByteReader in, int size) {
    int form = in.octet();
    int scale = form & RAW;
    boolean differ = (form & DIFFERENCES) != 0;
    long first = differ ? in.signed() : 0;
    long least = in.signed();
    long step = in.count();
    int width = in.octet();
    byte[] packed = in.block();
    ByteReader.require(
        (scale == RAW || scale < POWERS.length)
            && width <= Long.SIZE
            && packed.length == ((long) size * width + 63) / Long.SIZE * Long.BYTES,
        "a column does not fit its window");
    PackedArray codes = new PackedArray(size, width);
    codes.restore(ByteBuffer.wrap(packed));
    long[] words = new long[size];
    for (int i = 0; i < size; i++) {
      long word = least + codes.get(i) * step;
      words[i] = !differ ? word : i == 0 ? first : words[i - 1] + word;
    }
    for (int i = 0; scale != RAW && i < size; i++) {
      words[i] = unscale(words[i], scale);
    }
    return words;
  }

  private static int scaleToIntegers(long[] words) {
    for (int scale = 0; scale < POWERS.length; scale++) {
      int exact = 0;
      while (exact < words.length && unscale(scale(words[exact], scale), scale) == words[exact]) {
        exact++;
      }
      if (exact == words.length) {
        for (int i = 0; i < words.length; i++) {
          words[i] = scale(words[i], scale);
        }
        return scale;
      }
    }
    return RAW;
  }

  private static long scale(long word, int scale) {
    return Math.round(Double.longBitsToDouble(word) * POWERS[scale]);
  }

  private static long unscale(long integer, int scale) {
    return Double.doubleToLongBits((double) integer / POWERS[scale]);
  }
}
