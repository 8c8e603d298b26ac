package dev.thimble.core.stream;

import dev.thimble.core.bits.Wide;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.Draws;

/**
 * Keeps one event in each slot, in exact proportion to its weight, always. Slots are independent.
 *
 * <p>A slot draws about 2 log2 W + 9 random bits on average for a total weight W. It is a uniform
 * point in W units, each of height 2^r / W, so a unit ends in a partial cell. Whole cells move as
 * in {@link ChopSampler}; the rare point in what is left over is placed with fresh bits. The proof
 * is in {@code docs/proofs.md}.
 */
final class ExactChopSampler extends CellSampler {
  // Eight more bits of scale leave under one expected fresh placing in 2^62 events.
  private static final double GUARD = 0x1p-8;

  // For the event in hand: the first cell wholly above the new height, how many whole cells from
  // there each old unit gives up, and how many of those each new unit gets.
  private final Wide firstFreed = new Wide();
  private final Wide freed = new Wide();
  private final Wide dealt = new Wide();
  // The height of the partial cell, times the new total.
  private long partial;

  ExactChopSampler(SamplerOptions options, BitSource bits) {
    this(options, bits, GUARD);
  }

  /** Any guard up to 1 is exact; a greater one makes the rare steps common. */
  ExactChopSampler(SamplerOptions options, BitSource bits, double guard) {
    super(options, bits, guard);
  }

  @Override
  void prepare(long before, long after, int scale) {
    partial = height.setPowerOfTwo(scale).divide(after);
    if (before == 0) {
      dealt.set(height);
    } else {
      firstFreed.set(height).add(partial == 0 ? 0 : 1);
      freed.setPowerOfTwo(scale).divide(before);
      freed.subtract(firstFreed);
      dealt.set(freed).multiply(before).divide(after - before);
    }
  }

  @Override
  void move(long before, long after, int ownScale, int scale) {
    long weight = after - before;
    boolean inLine;
    if (before == 0) {
      refine(scale);
      inLine = true;
    } else {
      refineWithinUnit(before, ownScale, scale);
      int side = cell.compare(height);
      if (side < 0 || (side == 0 && Draws.bernoulli(bits, partial, after))) {
        return;
      }
      inLine = cell.compare(firstFreed) >= 0 && cell.subtract(firstFreed).compare(freed) < 0;
      cell.add(scratch.set(freed).multiply(unit));
    }
    if (!inLine || !deal(before, weight, dealt)) {
      unit = before + Draws.uniform(bits, weight);
      placeAboveDealt(after);
    }
  }

  // A point in the partial cell is uniform only on the part that lies within its unit.
  private void refineWithinUnit(long total, int ownScale, int scale) {
    long part = scratch.setPowerOfTwo(ownScale).divide(total);
    int left = scale - ownScale;
    for (boolean inPartial = cell.compare(scratch) == 0; inPartial && left > 0; left--) {
      part *= 2;
      boolean spansBoth = part > total;
      boolean upper = spansBoth && Draws.bernoulli(bits, part - total, part);
      cell.append(upper ? 1 : 0, 1);
      inPartial = upper || part < total;
      part -= upper ? total : 0;
    }
    refine(left);
  }

  private void placeAboveDealt(long total) {
    // At most 2 W / w + 1 whole cells are left, which fits a long.
    long whole = scratch.set(height).subtract(dealt).low();
    long choices = partial == 0 ? whole : whole + 1;
    long offset = 0;
    if (whole > 0) {
      do {
        offset = Draws.uniform(bits, choices);
      } while (offset == whole && !Draws.bernoulli(bits, partial, total));
    }
    cell.set(dealt).add(offset);
  }

  @Override
  long ownStateBits() {
    return super.ownStateBits() + 3 * Wide.BITS + Long.SIZE;
  }
}
