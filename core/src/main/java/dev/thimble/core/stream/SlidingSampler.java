package dev.thimble.core.stream;

import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.Draws;
import java.nio.ByteBuffer;

/**
 * Keeps an exactly uniform subset of the last N events, in O(k) words whatever N.
 *
 * <p>The stream is cut into blocks of N, and the two halves of the slots take turns to hold a
 * frugal sample of one. A finished block needs only its slots, so one reservoir serves both. An
 * answer is the older sample, with a uniform subset of the newer in place of the items that have
 * expired. Choosing that subset draws at most about two bits an item.
 *
 * <p>Braverman, Ostrovsky and Zaniolo, "Optimal sampling from sliding windows".
 */
final class SlidingSampler extends Sampler {
  private final BitSource bits;
  private final Sampler block;
  private final long last;
  private final ChosenSlot chosenSlot = new ChosenSlot();

  SlidingSampler(SamplerOptions options, BitSource bits) {
    super(options, 2 * halfOf(options));
    this.bits = bits;
    last = Math.min(options.last(), options.maxEvents());
    block = new FrugalSampler(SamplerOptions.ofSize(halfOf(options)).withMaxEvents(last), bits);
  }

  private static int halfOf(SamplerOptions options) {
    return (int) Math.min(options.size(), Math.min(options.last(), options.maxEvents()));
  }

  @Override
  public long population() {
    return Math.min(seen(), last);
  }

  @Override
  void decide(long position, Slots slots) {
    long offset = position % last;
    if (offset == 0) {
      block.reset();
    }
    block.skip(offset - block.seen());
    chosenSlot.slot = ChosenSlot.NONE_CHOSEN;
    block.offer(chosenSlot);
    stopAt(position + 1 + block.skippable());
    if (chosenSlot.slot != ChosenSlot.NONE_CHOSEN) {
      keep(firstSlotOfBlockAt(position) + chosenSlot.slot, position, slots);
    }
  }

  @Override
  public int select(int[] chosen) {
    int half = block.size();
    if (seen() <= last) {
      return selectFirst((int) Math.min(seen(), half), chosen);
    }
    int newer = firstSlotOfBlockAt(seen() - 1);
    int older = half - newer;
    int count = 0;
    for (int slot = older; slot < older + half; slot++) {
      if (position(slot) >= seen() - last) {
        chosen[count++] = slot;
      }
    }
    int end = newer + (int) Math.min(half, (seen() - 1) % last + 1);
    for (int slot = newer; count < half; slot++) {
      if (Draws.bernoulli(bits, half - count, end - slot)) {
        chosen[count++] = slot;
      }
    }
    return count;
  }

  private int firstSlotOfBlockAt(long position) {
    return position / last % 2 == 0 ? 0 : block.size();
  }

  @Override
  void resetOwn() {
    block.reset();
  }

  @Override
  long ownStateBits() {
    return block.stateBits() + Long.SIZE + Integer.SIZE;
  }

  @Override
  int ownSavedBytes() {
    return block.savedBytes();
  }

  @Override
  void saveOwn(ByteBuffer out) {
    block.save(out);
  }

  @Override
  void restoreOwn(ByteBuffer in) {
    block.overwrite(in);
  }

  private static final class ChosenSlot implements Slots {
    static final int NONE_CHOSEN = -1;

    int slot;

    @Override
    public void fill(int filled) {
      slot = filled;
    }
  }
}
