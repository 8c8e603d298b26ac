package dev.thimble.sim.fleet;

import dev.thimble.agent.summary.Label;
import dev.thimble.core.bits.Words;
import java.util.Arrays;

/**
 * The windows met so far, as two hashes of 64 bits each.
 *
 * <p>An id alone does not prove a repeat: when a state folder was copied, both agents go on with
 * its open window, and end it with different events.
 */
public final class SeenWindows {
  private static final long FREE = 0;
  private static final long ANY_DIGEST = -1;

  private long[] table = new long[8];
  private int used;

  /** How a window stands to those before it. */
  public enum Verdict {
    NEW,
    /** Another window with the same id came before. */
    SAME_ID,
    REPEAT
  }

  /** Judges a window. A {@code partial} one is an earlier state of any that has its id. */
  public Verdict judge(Label.Part window, boolean partial) {
    if (!has(hash(window.id(), ANY_DIGEST))) {
      return Verdict.NEW;
    }
    boolean comparable = !partial && window.digest() != 0 && !has(hash(window.id(), 0));
    return comparable && !has(hash(window.id(), window.digest()))
        ? Verdict.SAME_ID
        : Verdict.REPEAT;
  }

  /** Remembers a window. */
  public void add(Label.Part window) {
    put(hash(window.id(), ANY_DIGEST));
    put(hash(window.id(), window.digest()));
  }

  private static long hash(String id, long digest) {
    long hash = WindowIdentity.absorb(Words.mix(digest), id);
    return hash == FREE ? 1 : hash;
  }

  private boolean has(long hash) {
    return table[placeOf(hash)] == hash;
  }

  private void put(long hash) {
    if (used >= table.length / 4 * 3) {
      long[] old = table;
      table = new long[2 * old.length];
      Arrays.stream(old).forEach(kept -> table[placeOf(kept)] = kept);
    }
    used += has(hash) ? 0 : 1;
    table[placeOf(hash)] = hash;
  }

  private int placeOf(long hash) {
    int place = (int) hash & (table.length - 1);
    while (table[place] != FREE && table[place] != hash) {
      place = (place + 1) & (table.length - 1);
    }
    return place;
  }
}
