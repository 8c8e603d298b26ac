package dev.thimble.core.estimate;

import dev.thimble.core.bits.Resumable;
import dev.thimble.core.bits.Words;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * How many different keys there were: exactly up to 256, and then with a standard error of 1.4%.
 *
 * <p>It keeps the keys' 64-bit hashes while they are few, and then 3,072 registers. The hash is
 * fixed, so counts from any machines merge into exactly the count of all their keys. Someone who
 * knows the hash can choose keys that give a wrong count, and can recover keys from the saved
 * bytes; {@link #addHash} takes a secret hash instead.
 *
 * <p>Holds 3,848 bytes and draws no random bits. Only {@link #estimate}, {@link #save} and {@link
 * #restore} allocate. Not thread-safe.
 *
 * <p>Ertl, "UltraLogLog: A Practical and More Space-Efficient Alternative to HyperLogLog".
 */
public final class DistinctCount implements Resumable {
  /** The most keys that are counted exactly. */
  public static final int EXACT_KEYS = 256;

  /** The registers of a count that was never folded. */
  public static final int MAX_REGISTERS = 3072;

  /** The registers of one that cannot be folded again. */
  public static final int MIN_REGISTERS = 48;

  private static final long SEED = 0x9E3779B97F4A7C15L;
  private static final int SLOTS = MAX_REGISTERS / Long.BYTES;
  private static final int NEAR_SLOTS = 4;
  private static final int NOTE_BYTES = 3;
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  // Starts with the registers, or while it is exact with a table of hashes in which 0 is free.
  // The rest is room to note each hash's register and rank while the one turns into the other.
  private final byte[] cells = new byte[MAX_REGISTERS + NOTE_BYTES * EXACT_KEYS];
  private int registers;
  private int hashes;

  /** A count of no keys. */
  public DistinctCount() {}

  /** Counts a key of one word. */
  public void add(long key) {
    addHash(Words.mix(SEED + key));
  }

  /** Counts a key of any number of words. With one, it is the same key as {@link #add(long)}'s. */
  public void add(long[] key) {
    long hash = 0;
    for (long word : key) {
      hash = Words.mix(hash + SEED + word);
    }
    addHash(hash);
  }

  /** Counts a key by a hash of the caller's, all of whose 64 bits must look random. */
  public void addHash(long hash) {
    if (registers == 0) {
      long held = hash == 0 ? Long.MIN_VALUE : hash;
      if (!isNearItsSlot(held)) {
        addExactly(held);
      }
    } else {
      int at = placeAmong(registers, hash);
      cells[at] = Registers.withRank(cells[at], Registers.rank(hash));
    }
  }

  /** Counts the keys of {@code other} too, in the fewer of the two numbers of registers. */
  public void merge(DistinctCount other) {
    if (other.isExact()) {
      for (int slot = 0; slot < SLOTS; slot++) {
        if (other.hashAt(slot) != 0) {
          addHash(other.hashAt(slot));
        }
      }
      return;
    }
    foldTo(other.registers);
    int ratio = other.registers / registers;
    for (int at = 0; at < other.registers; at++) {
      cells[at / ratio] = Registers.union(cells[at / ratio], other.cells[at]);
    }
  }

  /**
   * Gives up exactness, and halves the registers until there are at most so many. Each halving
   * halves the saved bytes, and multiplies the error by √2.
   */
  public void foldTo(int mostRegisters) {
    if (mostRegisters < MIN_REGISTERS) {
      throw new IllegalArgumentException(
          "a count has at least " + MIN_REGISTERS + " registers, not " + mostRegisters);
    }
    if (isExact()) {
      turnIntoRegisters();
    }
    while (registers > mostRegisters) {
      registers /= 2;
      for (int at = 0; at < registers; at++) {
        cells[at] = Registers.union(cells[2 * at], cells[2 * at + 1]);
      }
    }
  }

  /** Forgets all keys, and is exact again. */
  public void reset() {
    Arrays.fill(cells, 0, MAX_REGISTERS, (byte) 0);
    registers = 0;
    hashes = 0;
  }

  /** Whether it still holds every key's hash. */
  public boolean isExact() {
    return registers == 0;
  }

  /** The registers in use; 0 while it is exact. */
  public int registers() {
    return registers;
  }

  /** The number of different keys, within bounds that hold with this confidence. */
  public Bounded estimate(double confidence) {
    ErrorBounds.requireShare("the confidence", confidence);
    return isExact()
        ? new Bounded(hashes, hashes, hashes)
        : Registers.estimate(cells, registers, confidence);
  }

  @Override
  public long stateBits() {
    return (long) cells.length * Byte.SIZE + 2 * Integer.SIZE;
  }

  @Override
  public int savedBytes() {
    return Short.BYTES + MAX_REGISTERS;
  }

  /**
   * Writes 16 bits, and then that many registers; or, if they are not above 0, minus that many
   * hashes in rising order. The same keys give the same bytes, in whatever order they came.
   */
  @Override
  public void save(ByteBuffer out) {
    if (!isExact()) {
      out.putShort((short) registers).put(cells, 0, registers);
      return;
    }
    long[] sorted = new long[SLOTS];
    for (int slot = 0; slot < SLOTS; slot++) {
      sorted[slot] = hashAt(slot);
    }
    Arrays.sort(sorted);
    out.putShort((short) -hashes);
    for (long hash : sorted) {
      if (hash != 0) {
        out.putLong(hash);
      }
    }
  }

  @Override
  public void restore(ByteBuffer in) {
    int count = in.getShort();
    DistinctCount saved = new DistinctCount();
    for (int i = 0; i < -count; i++) {
      saved.addHash(in.getLong());
    }
    if (count > 0) {
      saved.foldTo(count);
      in.get(saved.cells, 0, saved.registers);
    }
    boolean possible = count == (saved.isExact() ? -saved.hashes : saved.registers);
    for (int at = 0; at < saved.registers; at++) {
      possible &= Registers.isPossible(saved.cells[at]);
    }
    if (!possible) {
      throw new IllegalArgumentException("no keys give such a distinct count");
    }
    reset();
    merge(saved);
  }

  // Nearly every known hash is in one of these, and one branch for all is seldom mispredicted.
  private boolean isNearItsSlot(long hash) {
    int first = Math.min(placeAmong(SLOTS, hash), SLOTS - NEAR_SLOTS);
    long allDiffer = -1;
    for (int slot = 0; slot < NEAR_SLOTS; slot++) {
      long difference = hashAt(first + slot) ^ hash;
      allDiffer &= difference | -difference;
    }
    return allDiffer >= 0;
  }

  private void addExactly(long hash) {
    int slot = placeAmong(SLOTS, hash);
    for (long held; (held = hashAt(slot)) != 0; slot = slot + 1 == SLOTS ? 0 : slot + 1) {
      if (held == hash) {
        return;
      }
    }
    if (hashes < EXACT_KEYS) {
      LONGS.set(cells, slot * Long.BYTES, hash);
      hashes++;
    } else {
      turnIntoRegisters();
      addHash(hash);
    }
  }

  private void turnIntoRegisters() {
    int end = MAX_REGISTERS;
    for (int slot = 0; slot < SLOTS; slot++) {
      long hash = hashAt(slot);
      if (hash != 0) {
        int at = placeAmong(MAX_REGISTERS, hash);
        cells[end++] = (byte) (at >> 8);
        cells[end++] = (byte) at;
        cells[end++] = (byte) Registers.rank(hash);
      }
    }
    reset();
    registers = MAX_REGISTERS;
    for (int note = MAX_REGISTERS; note < end; note += NOTE_BYTES) {
      int at = cells[note] << 8 | (cells[note + 1] & 0xFF);
      cells[at] = Registers.withRank(cells[at], cells[note + 2]);
    }
  }

  private long hashAt(int slot) {
    return (long) LONGS.get(cells, slot * Long.BYTES);
  }

  /** Among half as many places a hash has half its place, which is what lets registers fold. */
  private static int placeAmong(int places, long hash) {
    return (int) ((hash >>> 32) * places >>> 32);
  }
}
