package dev.thimble.core.codec;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Packs a column of words to about the bits that it needs; {@code agent/docs/formats.md} has the
 * layout.
 *
 * <p>Short decimals become integers, and all are divided by their common step. What a prediction
 * leaves of each is written in a code that keeps small numbers short, so an outlier costs only
 * itself.
 */
public final class ColumnCodec {
  /** The most decimals that a double can have, and be stored as an integer. */
  public static final int MOST_DECIMALS = 9;

  private static final int RAW = 0x0F;
  private static final int CONSTANT = 0x10;
  private static final int DIFFERENCES = 0x20;
  private static final int SIGNED = 0x40;
  private static final int PLAIN = 0x80;
  private static final int SILENT = 0xFF;
  private static final double[] POWERS = {1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9};

  private ColumnCodec() {}

  private record Coding(int form, long slope, long center, int order, long bits, long[] codes) {
    static Coding of(int form, long slope, long[] residuals, boolean mayBeSilent) {
      long[] codes = residuals.clone();
      Arrays.sort(codes);
      long center = codes[(form & SIGNED) == 0 ? 0 : codes.length / 2];
      long[] lengths = new long[Long.SIZE + 1];
      for (int i = 0; i < codes.length; i++) {
        long rest = residuals[i] - center;
        codes[i] = (form & SIGNED) == 0 ? rest : rest << 1 ^ rest >> 63;
        lengths[Long.SIZE - Long.numberOfLeadingZeros(codes[i])]++;
      }
      int best = SILENT;
      long fewest = mayBeSilent && lengths[0] == codes.length ? 0 : Long.MAX_VALUE;
      for (int order = 0; order < Long.SIZE; order++) {
        long bits = 0;
        for (int length = 0; length <= Long.SIZE; length++) {
          bits += lengths[length] * (order + Math.max(1, 2 * (length - order)));
        }
        best = bits < fewest ? order : best;
        fewest = Math.min(fewest, bits);
      }
      return new Coding(form, slope, center, best, fewest, codes);
    }
  }

  /**
   * Writes at least one word, and overwrites them.
   *
   * @param base a column that this one may rise in step with, as times do with indexes
   * @param bitEach whether every word after the first must take a bit or more
   */
  public static void write(
      ByteWriter out, long[] words, boolean real, long @Nullable [] base, boolean bitEach) {
    int scale = real ? scaleToIntegers(words) : RAW;
    long step = commonStep(words);
    long any = 1;
    for (long word : words) {
      any |= word;
    }
    int width = Long.SIZE - Long.numberOfLeadingZeros(any);
    int start = out.length();
    if (words.length == 1 || (step == 0 && !bitEach)) {
      out.octet(scale | CONSTANT).signed(words[0]);
    } else {
      predict(out, words, scale, Math.max(1, step), base, bitEach);
    }
    if (out.length() - start > mostBytes(words.length, width)) {
      out.cutTo(start).octet(scale | PLAIN).octet(width);
      for (long word : words) {
        out.bits(word, width);
      }
    }
  }

  /** The most that a column takes whose words have at most {@code width} bits. */
  public static long mostBytes(int words, int width) {
    return 2 + ((long) words * width + 7) / Byte.SIZE;
  }

  private static void predict(
      ByteWriter out, long[] words, int scale, long step, long @Nullable [] base, boolean bitEach) {
    int last = words.length - 1;
    long[] steps = new long[last];
    for (int i = 0; i < last; i++) {
      steps[i] = (words[i + 1] - words[0]) / step;
    }
    Coding best = cheapest(null, 0, 0, steps, bitEach);
    best = cheapest(best, DIFFERENCES, 0, differences(steps, null, 0), bitEach);
    if (base != null && base[last] != base[0]) {
      long slope = Math.round((double) steps[last - 1] / (double) (base[last] - base[0]));
      best = cheapest(best, DIFFERENCES, slope, differences(steps, base, slope), bitEach);
    }
    out.octet(scale | best.form()).signed(words[0]).count(step).signed(best.slope());
    out.signed(best.center()).octet(best.order());
    for (int i = 0; best.order() != SILENT && i < last; i++) {
      out.code(best.codes()[i], best.order());
    }
  }

  public static long[] read(ByteReader in, int size, long @Nullable [] base) {
    int form = in.octet();
    int scale = form & RAW;
    ByteReader.require(
        size > 0 && (scale == RAW || scale < POWERS.length), "a column does not fit its window");
    long[] words = new long[size];
    Arrays.fill(words, (form & PLAIN) == 0 ? in.signed() : 0);
    if ((form & PLAIN) != 0) {
      int width = (int) in.count(Long.SIZE);
      for (int i = 0; i < size; i++) {
        words[i] = in.bits(Math.max(1, width));
      }
    } else if ((form & CONSTANT) == 0) {
      long step = in.count();
      long slope = in.signed();
      long center = in.signed();
      int order = in.octet();
      for (int i = 1; i < size; i++) {
        long code = order == SILENT ? 0 : in.code(order);
        long rest = center + ((form & SIGNED) == 0 ? code : code >>> 1 ^ -(code & 1));
        rest += base == null ? 0 : slope * (base[i] - base[i - 1]);
        words[i] = words[(form & DIFFERENCES) == 0 ? 0 : i - 1] + rest * step;
      }
    }
    for (int i = 0; scale != RAW && i < size; i++) {
      words[i] = unscale(words[i], scale);
    }
    return words;
  }

  /** The bits of the double that is {@code integer} over 10^scale, for a scale of 0 to 9. */
  public static long unscale(long integer, int scale) {
    return Double.doubleToLongBits((double) integer / POWERS[scale]);
  }

  private static Coding cheapest(
      @Nullable Coding best, int form, long slope, long[] residuals, boolean bitEach) {
    Coding above = Coding.of(form, slope, residuals, !bitEach);
    Coding around = Coding.of(form | SIGNED, slope, residuals, !bitEach);
    Coding better = around.bits() < above.bits() ? around : above;
    return best == null || better.bits() < best.bits() ? better : best;
  }

  private static long[] differences(long[] steps, long @Nullable [] base, long slope) {
    long[] differences = new long[steps.length];
    for (int i = 0; i < steps.length; i++) {
      differences[i] =
          steps[i]
              - (i == 0 ? 0 : steps[i - 1])
              - (base == null ? 0 : slope * (base[i + 1] - base[i]));
    }
    return differences;
  }

  // 0 if all are equal.
  private static long commonStep(long[] words) {
    long step = 0;
    for (int i = 1; step != 1 && i < words.length; i++) {
      long gap = words[i] - words[0];
      for (long rest = gap == Long.MIN_VALUE ? 1 : Math.abs(gap); rest != 0; ) {
        long next = step % rest;
        step = rest;
        rest = next;
      }
    }
    return step;
  }

  // Returns the fewest decimals that hold all these doubles, or RAW and changes nothing.
  static int scaleToIntegers(long[] words) {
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

  /** The fewest decimals in which all these values can be written, or -1 if there are too many. */
  public static int decimalsOf(double[] values) {
    long[] words = new long[values.length];
    for (int i = 0; i < words.length; i++) {
      words[i] = Double.doubleToLongBits(values[i]);
    }
    int decimals = scaleToIntegers(words);
    return decimals == RAW ? -1 : decimals;
  }
}
