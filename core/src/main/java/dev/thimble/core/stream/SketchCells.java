package dev.thimble.core.stream;

import static dev.thimble.core.stream.Sampler.requireSaved;

import dev.thimble.core.bits.PrimeField;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * The cells of a {@link DistinctSampler}, by level, repetition, row and bucket.
 *
 * <p>Saved as one byte, the number of levels in use, and then their cells in groups of eight: a
 * byte whose bit i tells that cell i of the group is not empty, then the words of those cells.
 */
final class SketchCells {
  private static final long MAX_WORDS = Integer.MAX_VALUE - 8;

  final long[] words;
  private final SketchShape shape;
  private final KeyCoder coder;
  private int depth;

  SketchCells(SketchShape shape, KeyCoder coder) {
    long length = (long) shape.levels() * shape.repetitions() * shape.tableCells();
    length *= coder.cellWords();
    if (length > MAX_WORDS) {
      throw new IllegalArgumentException(
          "a distinct sample of this size needs " + (length >> 17) + " MiB; choose a smaller size");
    }
    this.shape = shape;
    this.coder = coder;
    words = new long[(int) length];
  }

  /** No level from this one on has been touched. */
  int depth() {
    return depth;
  }

  int tableWords() {
    return shape.tableCells() * coder.cellWords();
  }

  int tableAt(int level, int repetition) {
    return (level * shape.repetitions() + repetition) * tableWords();
  }

  /** Adds the key that the coder has in hand, on one level of each repetition. */
  void addKey() {
    for (int repetition = 0; repetition < shape.repetitions(); repetition++) {
      int level = Math.min(Long.numberOfLeadingZeros(coder.rank(repetition)), shape.levels() - 1);
      depth = Math.max(depth, level + 1);
      coder.addToTable(words, tableAt(level, repetition), repetition, shape);
    }
  }

  void add(SketchCells other) {
    depth = Math.max(depth, other.depth);
    for (int at = 0, end = tableAt(other.depth, 0); at < end; at += coder.cellWords()) {
      coder.addCell(other.words, at, words, at);
    }
  }

  void clear() {
    Arrays.fill(words, 0, tableAt(depth, 0), 0);
    depth = 0;
  }

  long stateBits() {
    return (long) words.length * Long.SIZE + Integer.SIZE;
  }

  int savedBytes() {
    long bytes = 1;
    for (int group = 0; group < tableAt(depth, 0); group += groupWords()) {
      bytes += 1 + (long) Integer.bitCount(occupied(group)) * coder.cellWords() * Long.BYTES;
    }
    return Math.toIntExact(bytes);
  }

  void save(ByteBuffer out) {
    out.put((byte) depth);
    for (int group = 0; group < tableAt(depth, 0); group += groupWords()) {
      int occupied = occupied(group);
      out.put((byte) occupied);
      for (; occupied != 0; occupied &= occupied - 1) {
        int at = group + Integer.numberOfTrailingZeros(occupied) * coder.cellWords();
        for (int word = 0; word < coder.cellWords(); word++) {
          out.putLong(words[at + word]);
        }
      }
    }
  }

  /** Reads into cleared cells, whose keys' counts must add up to {@code netCount}. */
  void restore(ByteBuffer in, long netCount) {
    int savedDepth = in.get();
    requireSaved(savedDepth >= 0 && savedDepth <= shape.levels(), "has too many levels");
    depth = savedDepth;
    int end = tableAt(depth, 0);
    for (int group = 0; group < end; group += groupWords()) {
      for (int occupied = in.get() & 0xFF; occupied != 0; occupied &= occupied - 1) {
        int at = group + Integer.numberOfTrailingZeros(occupied) * coder.cellWords();
        requireSaved(at < end, "has a cell past its last level");
        for (int word = 0; word < coder.cellWords(); word++) {
          words[at + word] = in.getLong();
          requireSaved(word == 0 || PrimeField.contains(words[at + word]), "has a sum too large");
        }
      }
    }
    requireRowsAgree(netCount);
  }

  // Over all levels, each row of each repetition holds every key once.
  private void requireRowsAgree(long netCount) {
    long[] expected = sumOfRow(0, 0);
    requireSaved(expected[0] == netCount, "has cells that disagree with its totals");
    for (int repetition = 0; repetition < shape.repetitions(); repetition++) {
      for (int row = 0; row < shape.rows(); row++) {
        requireSaved(Arrays.equals(sumOfRow(repetition, row), expected), "has rows that disagree");
      }
    }
  }

  private long[] sumOfRow(int repetition, int row) {
    long[] sum = new long[coder.cellWords()];
    for (int level = 0; level < depth; level++) {
      int first = tableAt(level, repetition) + row * shape.buckets() * sum.length;
      for (int bucket = 0; bucket < shape.buckets(); bucket++) {
        coder.addCell(words, first + bucket * sum.length, sum, 0);
      }
    }
    return sum;
  }

  private int groupWords() {
    return Byte.SIZE * coder.cellWords();
  }

  private int occupied(int group) {
    int occupied = 0;
    for (int cell = 0; cell < Byte.SIZE; cell++) {
      int at = group + cell * coder.cellWords();
      if (at < tableAt(depth, 0) && !KeyCoder.isZero(words, at, coder.cellWords())) {
        occupied |= 1 << cell;
      }
    }
    return occupied;
  }
}
