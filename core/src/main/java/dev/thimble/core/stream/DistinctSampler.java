package dev.thimble.core.stream;

import static dev.thimble.core.stream.Sampler.requireSaved;

import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.SeededBits;
import java.nio.ByteBuffer;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Draws a uniform subset of the keys whose count is not zero, whatever the counts, from a stream
 * that adds to and takes from them.
 *
 * <p>A hash ranks the keys and puts half of them on level 0, a quarter on level 1, and so on. Each
 * level is a linear sketch that gives back its keys when they are few. The sample is the keys of
 * lowest rank. The guarantees treat the seeded hashes as random functions, so the stream must not
 * depend on the seeds.
 *
 * <p>Draws 128 random bits a window. Updates and selections never allocate. Not thread-safe.
 *
 * <p>Cormode and Firmani's framework for l0-sampling. The saved form, big-endian:
 *
 * <pre>
 * int size, long most events, double epsilon, byte key words     must match on restore
 * byte 1 if it has hashes, else 0; two long hash seeds
 * long events seen, long sum of increases, long sum of decreases
 * the cells that are not empty; see SketchCells
 * </pre>
 */
public final class DistinctSampler implements StreamSummary {
  /** The most 64-bit words in a key. */
  public static final int MAX_KEY_WORDS = 5;

  private static final int HEADER_BYTES = Integer.BYTES + 7 * Long.BYTES + 2;

  private final @Nullable BitSource bits;
  private final SketchShape shape;
  private final KeyCoder coder;
  private final SketchCells cells;
  private final LevelDecoder decoder;
  private final int size;
  private final long maxEvents;
  private final double epsilon;
  private boolean hashed;
  private boolean recoveredAll;
  private long seen;
  // While both fit a long, so does the count of every key and of every cell.
  private long increases;
  private long decreases;

  /** A sketch of keys of 1 to 5 words, that draws new hashes at each window's first update. */
  public DistinctSampler(SamplerOptions options, int keyWords, BitSource bits) {
    this(Objects.requireNonNull(bits, "bits"), options, keyWords);
  }

  private DistinctSampler(@Nullable BitSource bits, SamplerOptions options, int keyWords) {
    if (keyWords < 1 || keyWords > MAX_KEY_WORDS) {
      throw new IllegalArgumentException(
          "a key has 1 to " + MAX_KEY_WORDS + " words, not " + keyWords);
    }
    this.bits = bits;
    size = options.size();
    maxEvents = options.maxEvents();
    epsilon = options.epsilon();
    shape = SketchShape.of(options);
    coder = new KeyCoder(keyWords);
    cells = new SketchCells(shape, coder);
    decoder = new LevelDecoder(cells.tableWords());
  }

  /** A sketch that keeps its hashes across resets. Those of one seed and options can be added. */
  public static DistinctSampler withHashSeed(SamplerOptions options, int keyWords, long hashSeed) {
    DistinctSampler sketch = new DistinctSampler(null, options, keyWords);
    sketch.drawHashes(new SeededBits(hashSeed));
    return sketch;
  }

  /**
   * The sketch that {@link #save} wrote, with its options and hashes. It is as large as those
   * options ask, so the bytes should have passed a checksum. Fails as {@link #restore} does.
   */
  public static DistinctSampler load(ByteBuffer in) {
    ByteBuffer header = in.duplicate();
    SamplerOptions options =
        SamplerOptions.ofSize(header.getInt())
            .withMaxEvents(header.getLong())
            .withEpsilon(header.getDouble());
    DistinctSampler sketch = withHashSeed(options, header.get(), 0);
    sketch.overwrite(in);
    return sketch;
  }

  /** The number of 64-bit words in a key. */
  public int keyWords() {
    return coder.key.length;
  }

  /** Adds {@code change} to the count of a one-word key; see {@link #update(long[], long)}. */
  public void update(long key, long change) {
    requireKeyWords(1);
    coder.key[0] = key;
    updateKeyInHand(change);
  }

  /**
   * Adds {@code change}, of either sign, to the count of a key of {@link #keyWords} words.
   *
   * @throws IllegalStateException with nothing changed, if the window already has its most events,
   *     or if its increases or its decreases would add up to more than 2^63 - 1
   */
  public void update(long[] key, long change) {
    requireKeyWords(key.length);
    System.arraycopy(key, 0, coder.key, 0, key.length);
    updateKeyInHand(change);
  }

  /**
   * Writes {@link #size} different keys with their counts, or all if there are no more, in no set
   * order, and returns how many. With chance at most epsilon it finds fewer, perhaps none; those
   * are still a uniform subset. Leaves the sketch as it is, so asking again gives the same keys.
   *
   * @param keysOut room for size * keyWords words; key i starts at i * keyWords
   * @param countsOut room for size counts
   */
  public int select(long[] keysOut, long[] countsOut) {
    if (countsOut.length < size || keysOut.length < size * keyWords()) {
      throw new IllegalArgumentException(
          "a selection needs room for " + size + " keys of " + keyWords() + " words");
    }
    int found = 0;
    for (int repetition = 0; repetition < shape.repetitions(); repetition++) {
      found = selectFrom(repetition, keysOut, countsOut);
      if (found == size || recoveredAll) {
        break;
      }
    }
    return found;
  }

  /**
   * Whether the last {@link #select} gave every key whose count is not zero. If not, and it gave
   * fewer than {@link #size}, it failed.
   */
  public boolean recoveredAll() {
    return recoveredAll;
  }

  /** Whether {@link #add} can take the other: same options, and same hashes or none drawn yet. */
  public boolean sharesHashesWith(DistinctSampler other) {
    boolean sameSeeds =
        coder.orderSeed == other.coder.orderSeed && coder.placeSeed == other.coder.placeSeed;
    return hasParameters(other.size, other.maxEvents, other.epsilon, other.keyWords())
        && (sameSeeds || !hashed || !other.hashed);
  }

  /**
   * Becomes the sketch of both streams. A refusal changes nothing.
   *
   * @throws IllegalArgumentException unless it {@link #sharesHashesWith} the other
   * @throws IllegalStateException if together they pass a limit of {@link #update(long[], long)}
   */
  public void add(DistinctSampler other) {
    if (!sharesHashesWith(other)) {
      throw new IllegalArgumentException("sketches add only if they share options and hashes");
    }
    requireRoom(other.seen, other.increases, other.decreases);
    if (other.hashed) {
      setHashes(other.coder.orderSeed, other.coder.placeSeed);
    }
    count(other.seen, other.increases, other.decreases);
    cells.add(other.cells);
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public long seen() {
    return seen;
  }

  @Override
  public void reset() {
    cells.clear();
    seen = 0;
    increases = 0;
    decreases = 0;
    recoveredAll = false;
    if (bits != null) {
      setHashes(0, 0);
      hashed = false;
    }
  }

  @Override
  public long stateBits() {
    long fields = 5 * Long.SIZE + 5 * Integer.SIZE + 2 * Byte.SIZE;
    return fields + coder.stateBits() + cells.stateBits() + decoder.stateBits();
  }

  /** Bytes that {@link #save} would write now. The number changes with the sketch's content. */
  @Override
  public int savedBytes() {
    return Math.addExact(HEADER_BYTES, cells.savedBytes());
  }

  @Override
  public void save(ByteBuffer out) {
    out.putInt(size).putLong(maxEvents).putDouble(epsilon).put((byte) keyWords());
    out.put((byte) (hashed ? 1 : 0)).putLong(coder.orderSeed).putLong(coder.placeSeed);
    out.putLong(seen).putLong(increases).putLong(decreases);
    cells.save(out);
  }

  /** Takes on the saved hashes too. */
  @Override
  public void restore(ByteBuffer in) {
    Rollback.restore(this, in, this::overwrite);
  }

  private void overwrite(ByteBuffer in) {
    reset();
    requireSaved(
        hasParameters(in.getInt(), in.getLong(), in.getDouble(), in.get()), "has other parameters");
    byte hasHashes = in.get();
    long orderSeed = in.getLong();
    long placeSeed = in.getLong();
    count(in.getLong(), in.getLong(), in.getLong());
    requireSaved((seen | increases | decreases) >= 0 && seen <= maxEvents, "has a wrong count");
    requireSaved(hasHashes == 1 || (hasHashes == 0 && seen == 0), "has events but no hashes");
    cells.restore(in, increases - decreases);
    requireSaved(seen > 0 || (cells.depth() | increases | decreases) == 0, "has a wrong count");
    if (hasHashes == 1) {
      setHashes(orderSeed, placeSeed);
    }
  }

  private void updateKeyInHand(long change) {
    long increase = Math.max(change, 0);
    long decrease = increase - change;
    requireRoom(1, increase, decrease);
    if (!hashed && bits != null) {
      drawHashes(bits);
    }
    count(1, increase, decrease);
    coder.encode(change);
    cells.addKey();
  }

  private int selectFrom(int repetition, long[] keysOut, long[] countsOut) {
    recoveredAll = false;
    int found = 0;
    for (int level = cells.depth() - 1; level >= 0; level--) {
      int table = cells.tableAt(level, repetition);
      if (KeyCoder.isZero(cells.words, table, cells.tableWords())) {
        continue;
      }
      int keys = found < size ? decoder.recover(cells.words, table, repetition, shape, coder) : -1;
      if (keys < 0) {
        return found;
      }
      int taken = Math.min(keys, size - found);
      decoder.copyLowest(taken, keyWords(), keysOut, countsOut, found);
      found += taken;
      if (taken < keys) {
        return found;
      }
    }
    recoveredAll = true;
    return found;
  }

  private void requireKeyWords(int words) {
    if (words != keyWords()) {
      throw new IllegalArgumentException("a key has " + keyWords() + " words here, not " + words);
    }
  }

  private void requireRoom(long events, long increase, long decrease) {
    if (events > maxEvents - seen) {
      throw new IllegalStateException("a window holds at most " + maxEvents + " events");
    }
    if ((increases + increase | decreases + decrease | decrease) < 0) {
      throw new IllegalStateException(
          "the increases of a window, and its decreases, may each add up to at most 2^63 - 1");
    }
  }

  private void count(long events, long increase, long decrease) {
    seen += events;
    increases += increase;
    decreases += decrease;
  }

  private boolean hasParameters(int items, long events, double chance, int words) {
    return items == size && events == maxEvents && chance == epsilon && words == keyWords();
  }

  private void drawHashes(BitSource source) {
    setHashes(source.nextBits(Long.SIZE), source.nextBits(Long.SIZE));
  }

  private void setHashes(long orderSeed, long placeSeed) {
    coder.orderSeed = orderSeed;
    coder.placeSeed = placeSeed;
    hashed = true;
  }
}
