package dev.thimble.core.stream;

import dev.thimble.core.bits.PrimeField;
import dev.thimble.core.bits.Words;

/**
 * Hashes one key at a time, adds it to cells, and reads it back from a cell that holds no other.
 *
 * <p>A cell is the sum of its keys' counts, then the sums of count times limb in a prime field. A
 * key's limbs are the low 63 bits of each word, and a tag: the words' top bits and a 58-bit
 * fingerprint. Dividing the sums by the count gives a lone key, and the fingerprint tells it from a
 * mixture.
 */
final class KeyCoder {
  private static final long GAMMA = 0x9E3779B97F4A7C15L;
  private static final int TOP_BITS = DistinctSampler.MAX_KEY_WORDS;

  /** The key in hand. */
  final long[] key;

  long orderSeed;
  long placeSeed;

  private final long[] terms;
  private long orderHash;
  private long placeHash;

  KeyCoder(int keyWords) {
    key = new long[keyWords];
    terms = new long[keyWords + 2];
  }

  int cellWords() {
    return terms.length;
  }

  long stateBits() {
    return (key.length + terms.length + 4L) * Long.SIZE;
  }

  /** Makes ready to add {@code change} of the key in hand to cells. */
  void encode(long change) {
    hash();
    weigh(change);
  }

  /**
   * Takes in hand the only key of the cell at {@code at}, ready to be taken out of its cells.
   * Returns its count, or 0 if the cell has no key or several.
   */
  long decode(long[] cells, int at) {
    long count = cells[at];
    if (count == 0) {
      return 0;
    }
    long inverse = PrimeField.inverse(count);
    long tag = PrimeField.multiply(cells[at + 1 + key.length], inverse);
    for (int word = 0; word < key.length; word++) {
      long limb = PrimeField.multiply(cells[at + 1 + word], inverse);
      if (limb < 0) {
        return 0;
      }
      key[word] = limb | (tag >>> word << 63);
    }
    hash();
    if (tag != tag()) {
      return 0;
    }
    weigh(-count);
    return count;
  }

  /** The key's unsigned rank in a repetition. The sample is the keys of lowest rank. */
  long rank(int repetition) {
    return Words.mix(orderHash + (repetition + 1) * GAMMA);
  }

  /** Adds the key to one cell in each row of the table at {@code table}. */
  void addToTable(long[] cells, int table, int repetition, SketchShape shape) {
    for (int row = 0; row < shape.rows(); row++) {
      long hash = Words.mix(placeHash + ((long) repetition * shape.rows() + row + 1) * GAMMA);
      int cell = row * shape.buckets() + (int) Words.multiplyHighUnsigned(hash, shape.buckets());
      addCell(terms, 0, cells, table + cell * terms.length);
    }
  }

  void addCell(long[] from, int fromAt, long[] to, int toAt) {
    to[toAt] += from[fromAt];
    for (int word = 1; word < terms.length; word++) {
      to[toAt + word] = PrimeField.add(to[toAt + word], from[fromAt + word]);
    }
  }

  static boolean isZero(long[] cells, int from, int words) {
    for (int at = from; at < from + words; at++) {
      if (cells[at] != 0) {
        return false;
      }
    }
    return true;
  }

  private void hash() {
    orderHash = orderSeed;
    placeHash = placeSeed;
    for (long word : key) {
      orderHash = Words.mix(orderHash ^ word);
      placeHash = Words.mix(placeHash + word);
    }
  }

  private void weigh(long change) {
    long factor = PrimeField.of(change);
    terms[0] = change;
    for (int word = 0; word < key.length; word++) {
      terms[1 + word] = PrimeField.multiply(key[word] & Long.MAX_VALUE, factor);
    }
    terms[1 + key.length] = PrimeField.multiply(tag(), factor);
  }

  private long tag() {
    long tag = Words.mix(orderHash ^ Words.mix(placeHash)) >>> (TOP_BITS + 1) << TOP_BITS;
    for (int word = 0; word < key.length; word++) {
      tag |= key[word] >>> 63 << word;
    }
    return tag;
  }
}
