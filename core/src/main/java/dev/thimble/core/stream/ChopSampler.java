package dev.thimble.core.stream;

import dev.thimble.core.bits.Wide;
import dev.thimble.core.random.BitSource;

/**
 * Keeps one event in each slot, in exact proportion to its weight, or none with chance at most
 * epsilon. Slots are independent.
 *
 * <p>A slot draws at most ceil(log2((W + 1)^2 / epsilon)) random bits for a total weight W, in the
 * worst case. A cell is one string of those bits, and the strings that no unit has give no answer.
 *
 * <p>Doubling-chopping, from Bhattacharya, Issac, Jaiswal and Kumar, "Sampling in Space Restricted
 * Settings", with one step for an event of any weight.
 */
final class ChopSampler extends CellSampler {
  // The cells that the event in hand takes from each old unit.
  private final Wide chopped = new Wide();

  ChopSampler(SamplerOptions options, BitSource bits) {
    super(options, bits, options.epsilon());
  }

  @Override
  void prepare(long before, long after, int scale) {
    height.setPowerOfTwo(scale).divide(after);
    if (before > 0) {
      // Doubling the scale doubles a unit's cells; it does not round them afresh.
      int oldScale = scaleFor(before);
      chopped.setPowerOfTwo(oldScale).divide(before);
      for (int left = scale - oldScale; left > 0; left -= 63) {
        chopped.append(0, Math.min(left, 63));
      }
      chopped.subtract(height);
    }
  }

  @Override
  void move(long before, long after, int ownScale, int scale) {
    refine(scale - ownScale);
    // The freed strings stand in one line: each unit's chopped tail, then those with no answer.
    if (unit == NO_UNIT) {
      cell.add(scratch.set(chopped).multiply(before));
    } else if (cell.compare(height) >= 0) {
      cell.subtract(height).add(scratch.set(chopped).multiply(unit));
    } else {
      return;
    }
    if (!deal(before, after - before, height)) {
      unit = NO_UNIT;
    }
  }

  @Override
  long ownStateBits() {
    return super.ownStateBits() + Wide.BITS;
  }
}
