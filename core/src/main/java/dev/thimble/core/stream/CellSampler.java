package dev.thimble.core.stream;

import dev.thimble.core.bits.PackedArray;
import dev.thimble.core.bits.Wide;
import dev.thimble.core.bits.Words;
import dev.thimble.core.random.BitSource;
import java.nio.ByteBuffer;

/**
 * What {@code chop} and {@code chop-exact} share. Each slot is an independent copy that lies in one
 * cell of one unit of weight. At total weight W and scale r, a unit has floor(2^r / W) whole cells.
 *
 * <p>A copy stays put while its cell is one of those, so its key in the heap is the greatest total
 * at which it is. A random bit halves a cell, and both halves are safe whenever the cell is. So a
 * copy draws the bits of a finer scale only when it has to stop anyway.
 */
abstract class CellSampler extends HeapOrderedSampler implements WholeWeighted {
  /** The unit of a copy that holds no event. */
  static final long NO_UNIT = -1;

  /** The cell of the copy being moved. */
  final Wide cell = new Wide();

  /** Whole cells of a unit once the event in hand is counted. */
  final Wide height = new Wide();

  final Wide scratch = new Wide();

  /** The unit of the copy being moved, from 0. */
  long unit;

  private final PackedArray units;
  private final PackedArray scales;
  private final PackedArray cellLows;
  private final PackedArray cellHighs;
  private final double epsilon;
  private final long maxWeight;
  // The total weight less the events seen, which events of weight 1 need not update.
  private long surplus;
  private long quietUntil;

  CellSampler(SamplerOptions options, BitSource bits, double epsilon) {
    super(options, bits, PackedArray.widthOf(options.maxTotalWeight()), 0);
    this.epsilon = epsilon;
    maxWeight = options.maxTotalWeight();
    int maxScale = scaleFor(maxWeight, epsilon);
    int cellWidth = maxScale - PackedArray.widthOf(maxWeight) + 2;
    units = new PackedArray(size(), PackedArray.widthOf(maxWeight));
    scales = new PackedArray(size(), PackedArray.widthOf(maxScale));
    cellLows = new PackedArray(size(), Math.min(cellWidth, Long.SIZE));
    cellHighs = new PackedArray(size(), Math.max(0, cellWidth - Long.SIZE));
  }

  /** The least r with 2^r >= (total + 1)^2 / epsilon, exactly. */
  static int scaleFor(long total, double epsilon) {
    int shift = Long.numberOfLeadingZeros(total + 1);
    long side = (total + 1) << shift;
    long high = Words.multiplyHighUnsigned(side, side);
    long low = side * side;
    // Compares the two as fractions in [1/2, 1), times powers of two.
    int length = 2 * (Long.SIZE - shift);
    if (high > 0) {
      high = high << 1 | low >>> 63;
      low <<= 1;
      length--;
    }
    long fraction = Double.doubleToRawLongBits(epsilon) << 11 | Long.MIN_VALUE;
    boolean greater = high == fraction ? low != 0 : high > fraction;
    return length - Math.getExponent(epsilon) - (greater ? 0 : 1);
  }

  final int scaleFor(long total) {
    return scaleFor(total, epsilon);
  }

  /** Sets up for an event that takes the total from {@code before} to {@code after}. */
  abstract void prepare(long before, long after, int scale);

  /** Brings {@link #cell} from its own scale to the given one, then moves it and {@link #unit}. */
  abstract void move(long before, long after, int ownScale, int scale);

  @Override
  public final void offer(long weight, Slots slots) {
    if (weight < 0) {
      throw new IllegalArgumentException("a weight must not be negative, not " + weight);
    }
    long before = totalWeight();
    admit();
    if (weight <= quietUntil - before) {
      surplus += weight - 1;
      stopAt(quietUntil - surplus);
    } else {
      stopWeighted(weight, slots);
    }
  }

  @Override
  public final long totalWeight() {
    return seen() + surplus;
  }

  @Override
  public final int select(int[] chosen) {
    int count = 0;
    for (int slot = 0; slot < size(); slot++) {
      if (unitOf(slot) != NO_UNIT) {
        chosen[count++] = slot;
      }
    }
    return count;
  }

  @Override
  final void decide(long position, Slots slots) {
    weigh(position, 1, slots);
  }

  @Override
  final void decideWeighted(long weight, Slots slots) {
    weigh(seen() - 1, weight, slots);
  }

  /** Takes the cell to a scale finer by {@code count}, into one of its parts at random. */
  final void refine(int count) {
    for (int left = count; left > 0; left -= 63) {
      int part = Math.min(left, 63);
      cell.append(bits.nextBits(part), part);
    }
  }

  /**
   * Deals a line of cells round the event's units, if {@link #cell}, now a place in that line, is
   * among the first {@code each} that a unit gets. If not, makes it the place past those.
   */
  final boolean deal(long before, long weight, Wide each) {
    scratch.set(each).multiply(weight);
    if (cell.compare(scratch) >= 0) {
      cell.subtract(scratch);
      return false;
    }
    unit = before + cell.divide(weight);
    return true;
  }

  private void weigh(long position, long weight, Slots slots) {
    long before = position + surplus;
    if (weight > maxWeight - before) {
      retract();
      throw new IllegalStateException("the weights of a window may add up to at most " + maxWeight);
    }
    surplus += weight - 1;
    long after = before + weight;
    int scale = scaleFor(after);
    prepare(before, after, scale);
    while (heap.topKey() < after) {
      moveTop(position, before, after, scale, slots);
    }
    quietUntil = heap.topKey();
    stopAt(quietUntil - surplus);
  }

  private void moveTop(long position, long before, long after, int scale, Slots slots) {
    int slot = heap.topSlot();
    long oldUnit = unitOf(slot);
    unit = oldUnit;
    cell.set(cellHighs.get(slot), cellLows.get(slot));
    move(before, after, (int) scales.get(slot), scale);
    units.set(slot, unit + 1);
    scales.set(slot, scale);
    cellLows.set(slot, cell.low());
    cellHighs.set(slot, cell.middle());
    long safeUntil = unit == NO_UNIT ? after : cell.add(1).quotientOfPowerOfTwo(scale);
    heap.raiseTop(Math.min(Math.max(safeUntil, after), maxWeight));
    if (unit >= before) {
      keep(slot, position, slots);
    } else if (unit != oldUnit) {
      slots.empty(slot);
    }
  }

  private long unitOf(int slot) {
    return units.get(slot) - 1;
  }

  @Override
  final void resetOwn() {
    super.resetOwn();
    surplus = 0;
    quietUntil = 0;
    units.clear();
    scales.clear();
    cellLows.clear();
    cellHighs.clear();
  }

  @Override
  long ownStateBits() {
    long copies =
        units.stateBits() + scales.stateBits() + cellLows.stateBits() + cellHighs.stateBits();
    return super.ownStateBits() + copies + 3 * Wide.BITS + 5 * Long.SIZE;
  }

  @Override
  final int ownSavedBytes() {
    int copies =
        units.savedBytes() + scales.savedBytes() + cellLows.savedBytes() + cellHighs.savedBytes();
    return super.ownSavedBytes() + copies + 3 * Long.BYTES;
  }

  @Override
  final void saveOwn(ByteBuffer out) {
    out.putDouble(epsilon).putLong(maxWeight).putLong(totalWeight());
    super.saveOwn(out);
    units.save(out);
    scales.save(out);
    cellLows.save(out);
    cellHighs.save(out);
  }

  @Override
  final void restoreOwn(ByteBuffer in) {
    requireSaved(in.getDouble() == epsilon && in.getLong() == maxWeight, "has other parameters");
    long total = in.getLong();
    surplus = total - seen();
    super.restoreOwn(in);
    units.restore(in);
    scales.restore(in);
    cellLows.restore(in);
    cellHighs.restore(in);
    quietUntil = heap.topKey();
    requireSaved(total >= 0 && total <= quietUntil && quietUntil <= maxWeight, "has a wrong total");
    int scale = scaleFor(total);
    for (int slot = 0; slot < size(); slot++) {
      requireSaved(unitOf(slot) < total && scales.get(slot) <= scale, "has a copy past its total");
    }
  }
}
