package dev.thimble.core.estimate;

import dev.thimble.core.bits.Resumable;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The keys with the greatest amounts, such as the addresses that sent most bytes, with certain
 * bounds.
 *
 * <p>Every key's true amount lies from {@link #amountOf} to that plus the {@link #doubt}. With M
 * counters the doubt is 0 while there are at most M keys, and never more than the {@link #total}
 * over M + 1, also after any merges of tables with at least M. When it runs out of room it takes
 * the same amount from every key, drops those that reach zero, and adds that amount to the doubt.
 *
 * <p>A key is one or more words: one for IPv4, two for IPv6, five for a flow. Finding one takes
 * O(log M) comparisons even if all were chosen to collide. Holds 32 bytes a counter, and 16 more
 * for each word of a key. Draws no random bits. Only {@link #ranking} and {@link #restore}
 * allocate. Not thread-safe.
 *
 * <p>Misra and Gries's counters, merged as in Agarwal et al., "Mergeable Summaries".
 */
public final class FrequentItems implements Resumable {
  /** Enough for every amount to be within 0.4% of the total. */
  public static final int DEFAULT_COUNTERS = 256;

  /** The most counters that a table can have. */
  public static final int MAX_COUNTERS = 16_384;

  /** The most words that a key can have. */
  public static final int MAX_KEY_WORDS = 8;

  private final KeyRows keys;
  // By row, and 0 in the rows that are not in use. There are two rows for each counter, so that
  // one cut makes room for many keys. At least one row is always free.
  private final long[] amounts;
  private long total;
  private long doubt;

  /** An empty table for keys of one word. */
  public FrequentItems(int counters) {
    this(counters, 1);
  }

  /** An empty table for keys of {@code keyWords} words. */
  public FrequentItems(int counters, int keyWords) {
    if (counters < 1 || counters > MAX_COUNTERS) {
      throw new IllegalArgumentException(
          "there are from 1 to " + MAX_COUNTERS + " counters, not " + counters);
    }
    if (keyWords < 1 || keyWords > MAX_KEY_WORDS) {
      throw new IllegalArgumentException(
          "a key has from 1 to " + MAX_KEY_WORDS + " words, not " + keyWords);
    }
    keys = new KeyRows(2 * counters, keyWords);
    amounts = new long[2 * counters];
  }

  /**
   * Adds an amount to a key of one word.
   *
   * @throws IllegalArgumentException if the amount is negative, or takes the total to 2^63
   */
  public void add(long key, long amount) {
    requireWords(1);
    addToTotal(amount);
    if (amount > 0) {
      addToRow(keys.findOrAdd(key), amount);
    }
  }

  /** The same for a key of {@link #keyWords} words, which is copied. */
  public void add(long[] key, long amount) {
    requireWords(key.length);
    addToTotal(amount);
    if (amount > 0) {
      addToRow(keys.findOrAdd(key, 0), amount);
    }
  }

  /**
   * Adds an amount whose keys are unknown, of which no key had more than {@code mostOfOneKey}. With
   * {@link #add} this rebuilds a table from its keys, its total and its doubt.
   */
  public void addUnknown(long amount, long mostOfOneKey) {
    if (mostOfOneKey < 0 || mostOfOneKey > amount) {
      throw new IllegalArgumentException("no key can have " + mostOfOneKey + " of " + amount);
    }
    addToTotal(amount);
    doubt += mostOfOneKey;
  }

  /** Adds all that {@code other} counted. It may have any number of counters. */
  public void merge(FrequentItems other) {
    requireWords(other.keyWords());
    addToTotal(other.total);
    doubt += other.doubt;
    for (int row = 0, rows = other.size(); row < rows; row++) {
      addToRow(keys.findOrAdd(other.keys.keys(), row * keyWords()), other.amounts[row]);
    }
  }

  /** Keeps at most {@code keep} keys. The bounds are then those of that many counters. */
  public void shrink(int keep) {
    if (keep < 0) {
      throw new IllegalArgumentException("cannot keep " + keep + " keys");
    }
    if (size() > keep) {
      takeFromAll(amountToTake(keep, keep));
    }
  }

  /** Forgets all. */
  public void reset() {
    Arrays.fill(amounts, 0, size(), 0);
    keys.clear();
    total = 0;
    doubt = 0;
  }

  /** The least that a key's true amount can be: 0 if it is not held. */
  public long amountOf(long[] key) {
    requireWords(key.length);
    int row = keys.find(key, 0);
    return row == KeyRows.ABSENT ? 0 : amounts[row];
  }

  /** How much more than {@link #amountOf} any key's true amount can be. */
  public long doubt() {
    return doubt;
  }

  /** The exact sum of all amounts. */
  public long total() {
    return total;
  }

  /** The constructor's number of counters. */
  public int counters() {
    return amounts.length / 2;
  }

  /** Words in a key. */
  public int keyWords() {
    return keys.words();
  }

  /** Keys held, fewer than twice the counters. Their rows count from 0, until the next change. */
  public int size() {
    return keys.rows();
  }

  /** One word of the key in a row. */
  public long key(int row, int word) {
    return keys.keys()[row * keyWords() + word];
  }

  /** The least that the true amount of the key in a row can be. */
  public long amount(int row) {
    return amounts[row];
  }

  /** The rows, the greatest amount first; equal ones in the order of their keys. Allocates. */
  public int[] ranking() {
    return IntStream.range(0, size())
        .boxed()
        .sorted(this::compareRows)
        .mapToInt(Integer::intValue)
        .toArray();
  }

  @Override
  public long stateBits() {
    return keys.stateBits() + (amounts.length + 2L) * Long.SIZE;
  }

  @Override
  public int savedBytes() {
    return 3 * Integer.BYTES + (2 + amounts.length * (keyWords() + 1)) * Long.BYTES;
  }

  @Override
  public void save(ByteBuffer out) {
    out.putInt(counters()).putInt(keyWords()).putInt(size()).putLong(total).putLong(doubt);
    for (int row = 0; row < size(); row++) {
      for (int word = 0; word < keyWords(); word++) {
        out.putLong(key(row, word));
      }
      out.putLong(amounts[row]);
    }
  }

  @Override
  public void restore(ByteBuffer in) {
    if (in.getInt() != counters() || in.getInt() != keyWords()) {
      throw new IllegalArgumentException("the table was saved with other counters or keys");
    }
    int rows = in.getInt();
    long savedTotal = in.getLong();
    long savedDoubt = in.getLong();
    FrequentItems saved = new FrequentItems(counters(), keyWords());
    long[] key = new long[keyWords()];
    for (int row = 0; row < Math.min(rows, amounts.length - 1); row++) {
      for (int word = 0; word < key.length; word++) {
        key[word] = in.getLong();
      }
      saved.add(key, in.getLong());
    }
    if (saved.size() != rows || savedTotal < saved.total) {
      throw new IllegalArgumentException("the saved keys and their total do not agree");
    }
    saved.addUnknown(savedTotal - saved.total, savedDoubt);
    reset();
    merge(saved);
  }

  private int compareRows(int first, int second) {
    int order = Long.compare(amounts[second], amounts[first]);
    for (int word = 0; word < keyWords() && order == 0; word++) {
      order = Long.compareUnsigned(key(first, word), key(second, word));
    }
    return order;
  }

  private void requireWords(int words) {
    if (words != keyWords()) {
      throw new IllegalArgumentException("a key has " + keyWords() + " words, not " + words);
    }
  }

  private void addToTotal(long amount) {
    if ((amount | (total + amount)) < 0) {
      throw new IllegalArgumentException("cannot add " + amount + " to a total of " + total);
    }
    total += amount;
  }

  private void addToRow(int row, long amount) {
    amounts[row] += amount;
    if (size() == amounts.length) {
      takeFromAll(amountToTake(counters(), counters() + counters() / 4));
    }
  }

  /**
   * An amount that more than {@code counters} keys have, which keeps the promise on the doubt, and
   * that at most {@code mostLeft} exceed. Bisects by counting, which no order of amounts can slow.
   */
  private long amountToTake(int counters, int mostLeft) {
    int rows = size();
    long low = 1;
    long high = total / (counters + 1);
    // The newest key's amount is often right, and is otherwise of the right size.
    long guess = Math.min(high, amounts[rows - 1]);
    for (int pass = 0; ; pass++) {
      long below = 0;
      long above = 0;
      for (int row = 0; row < rows; row++) {
        below += (amounts[row] - guess) >>> 63;
        above += (guess - amounts[row]) >>> 63;
      }
      if (rows - below <= counters) {
        high = guess - 1;
      } else if (above > mostLeft) {
        low = guess + 1;
      } else {
        return guess;
      }
      long middle = low + (high - low) / 2;
      guess = pass < 8 && guess < middle / 2 ? 2 * guess : middle;
    }
  }

  private void takeFromAll(long taken) {
    long[] words = keys.keys();
    int width = keyWords();
    int rows = size();
    int left = 0;
    // Every row is copied, and kept by moving on: a branch here would often be mispredicted.
    for (int row = 0; row < rows; row++) {
      long rest = amounts[row] - taken;
      words[left * width] = words[row * width];
      for (int word = 1; word < width; word++) {
        words[left * width + word] = words[row * width + word];
      }
      amounts[left] = rest;
      left += (int) (-rest >>> 63);
    }
    Arrays.fill(amounts, left, rows, 0);
    keys.clear();
    for (int row = 0; row < left; row++) {
      keys.findOrAdd(words, row * width);
    }
    doubt += taken;
  }
}
