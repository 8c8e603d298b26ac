package dev.thimble.core.stream;

import dev.thimble.core.bits.PackedArray;

/**
 * The dimensions of a {@link DistinctSampler}: each level of each repetition is a table of {@code
 * rows} by {@code buckets} cells. Stored sketches depend on these rules. The failure bound is
 * derived in {@code docs/proofs.md}.
 */
record SketchShape(int levels, int repetitions, int rows, int buckets) {
  /** The greatest chance that the deepest level in use holds more than one key. */
  private static final double TIE_CHANCE = 0.37;

  static SketchShape of(SamplerOptions options) {
    int size = options.size();
    // The last level takes all deeper keys too, and expects at most a quarter of a sample.
    int levels = PackedArray.widthOf((options.maxEvents() - 1) / size) + 3;
    double nats = -StrictMath.log(options.epsilon());
    if (size == 1) {
      return new SketchShape(levels, (int) Math.ceil(nats / -StrictMath.log(TIE_CHANCE)), 1, 1);
    }
    // A small table grows faster than log(1/epsilon), so past that point repeating it is cheaper.
    int repetitions = (int) Math.ceil(nats / Math.max(7, size));
    double natsEach = nats / repetitions;
    int load = load(size, natsEach);
    int buckets = (int) Math.ceil(0.45 * load) + 2;
    // What nearly always stops a recovery is two keys that share a cell in every row.
    double pairNats = natsEach + StrictMath.log(4.0 * load * load);
    int rows = Math.max(4, (int) Math.ceil(pairNats / StrictMath.log(buckets)));
    return new SketchShape(levels, repetitions, rows, buckets);
  }

  /** The most keys on a level that a sample needs, but for a chance of exp(-nats) / 2. */
  static int load(int size, double nats) {
    double tail = nats + StrictMath.log(2.0 * Long.SIZE);
    return (int) Math.ceil(size + tail + Math.sqrt(tail * tail + 4.0 * size * tail));
  }

  int tableCells() {
    return rows * buckets;
  }
}
