package dev.thimble.agent.format.text.syntax;

import dev.thimble.agent.format.io.Bytes;
import java.util.Arrays;

/**
 * Remembers where the pairs stood in recent lines. A device repeats its lines with other digits,
 * and {@link Pairs} treats all digits alike, so such a line needs no scan.
 */
final class LineShapes {
  private static final int SLOT_BITS = 7;
  private static final int MAX_WORDS = 32;
  private static final int MAX_PAIRS = 16;
  private static final int SPAN = 4;
  private static final long ZEROS = Bytes.repeat('0');

  private final Shape[] shapes = new Shape[1 << SLOT_BITS];

  // The line last looked up, with each digit made a zero.
  private final long[] words = new long[MAX_WORDS];
  private int slot;

  private static final class Shape {
    final long[] words = new long[MAX_WORDS];
    final short[] spans = new short[SPAN * MAX_PAIRS];
    final long[] units = new long[MAX_PAIRS];
    int length = -1;
    int count;
    int firstName;
    boolean holdsNumber;
  }

  LineShapes() {
    Arrays.setAll(shapes, unused -> new Shape());
  }

  /**
   * Fills in the pairs of a line whose shape is known. The array must have 8 readable bytes past
   * the text, since it is read a long at a time.
   */
  boolean recall(byte[] line, int start, int end, Pairs into) {
    int length = end - start;
    if (!fits(length)) {
      return false;
    }
    int used = length / Long.BYTES + 1;
    long hash = 0;
    for (int i = 0; i < used; i++) {
      long word = Bytes.word(line, start + i * Long.BYTES);
      word &= i + 1 < used ? -1 : (1L << (Byte.SIZE * (length % Long.BYTES))) - 1;
      long digits = Bytes.below(word ^ ZEROS, 10) >>> 7;
      words[i] = word & ~(digits * 0xF);
      hash = Long.rotateLeft(hash, 5) + words[i];
    }
    slot = (int) (hash * 0x9E37_79B9_7F4A_7C15L >>> (Long.SIZE - SLOT_BITS));
    Shape shape = shapes[slot];
    if (shape.length != length || !Arrays.equals(words, 0, used, shape.words, 0, used)) {
      return false;
    }
    for (int pair = 0; pair < shape.count; pair++) {
      into.nameFrom[pair] = start + shape.spans[SPAN * pair];
      into.nameTo[pair] = start + shape.spans[SPAN * pair + 1];
      into.valueFrom[pair] = start + shape.spans[SPAN * pair + 2];
      into.valueTo[pair] = start + shape.spans[SPAN * pair + 3];
      into.units[pair] = shape.units[pair];
    }
    into.count = shape.count;
    into.firstName = start + shape.firstName;
    into.holdsNumber = shape.holdsNumber;
    return true;
  }

  /** Keeps the pairs of the line that was just not recalled. */
  void keep(int start, int end, Pairs found) {
    if (!fits(end - start) || found.count > MAX_PAIRS) {
      return;
    }
    Shape shape = shapes[slot];
    System.arraycopy(words, 0, shape.words, 0, MAX_WORDS);
    for (int pair = 0; pair < found.count; pair++) {
      shape.spans[SPAN * pair] = (short) (found.nameFrom[pair] - start);
      shape.spans[SPAN * pair + 1] = (short) (found.nameTo[pair] - start);
      shape.spans[SPAN * pair + 2] = (short) (found.valueFrom[pair] - start);
      shape.spans[SPAN * pair + 3] = (short) (found.valueTo[pair] - start);
      shape.units[pair] = found.units[pair];
    }
    shape.length = end - start;
    shape.count = found.count;
    shape.firstName = found.firstName - start;
    shape.holdsNumber = found.holdsNumber;
  }

  private static boolean fits(int length) {
    return length < MAX_WORDS * Long.BYTES;
  }
}
