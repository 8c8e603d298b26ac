package dev.thimble.core.estimate;

import dev.thimble.core.bits.Resumable;
import java.nio.ByteBuffer;
import java.util.function.DoubleUnaryOperator;
import java.util.function.LongPredicate;

/**
 * One question asked of many windows, answered from all their items in constant memory.
 *
 * <p>An item stands for its window's events divided by its size. Windows that were counted or kept
 * whole add no doubt. If one window is left, its interval is exact, as in {@link Intervals}; for
 * more it comes from the bounds of Chernoff and Serfling on the weighted count. The windows must
 * have drawn independent bits. Adding and merging never allocate. Not thread-safe.
 */
public final class Strata implements Resumable {
  private static final int NUMBERS = 9;

  // All of these are in events, or in weight.
  private double exact;
  private double exactMatches;
  private double unseen;
  private double sampled;
  private double sampledMatches;
  private double seenMatches;
  private double seenOthers;
  private double heaviest;
  // The sum over items of (weight / heaviest)^2, less what drawing without replacement saves.
  private double squares;

  // The sampled windows: how many, and the last of them.
  private long windows;
  private long lastMatches;
  private int lastSize;
  private long lastPopulation;

  /** Starts with no windows. */
  public Strata() {}

  /** Adds a window of {@code population} events, from a uniform subset of {@code size} of them. */
  public void add(long matches, int size, long population) {
    Intervals.requireSample(matches, size, population);
    if (size == population) {
      addExact(matches, population);
    } else {
      addSample(matches, size, population, (double) population);
      seenMatches += (double) matches;
      seenOthers += (double) (size - matches);
    }
  }

  /** Adds a window in which all {@code population} events were counted. */
  public void addExact(long matches, long population) {
    Intervals.requireSample(matches, population, population);
    exact += (double) population;
    exactMatches += (double) matches;
  }

  /**
   * Adds a window from {@code size} independent draws.
   *
   * @param weight that of the whole window: its number of events, or the sum of their weights
   */
  public void addDraws(long matches, int size, double weight) {
    Intervals.requireSample(matches, size, size);
    if (!(weight >= 0 && Double.isFinite(sampled + weight))) {
      throw new IllegalArgumentException("a window cannot add a weight of " + weight);
    }
    if (weight > 0) {
      addSample(matches, size, Intervals.ENDLESS, weight);
    }
  }

  /** Adds all windows of {@code other}. */
  public void merge(Strata other) {
    exact += other.exact;
    exactMatches += other.exactMatches;
    unseen += other.unseen;
    if (other.windows > 0) {
      sampled += other.sampled;
      sampledMatches += other.sampledMatches;
      seenMatches += other.seenMatches;
      seenOthers += other.seenOthers;
      addSquares(other.heaviest, other.squares);
      windows += other.windows;
      lastMatches = other.lastMatches;
      lastSize = other.lastSize;
      lastPopulation = other.lastPopulation;
    }
  }

  /** Whether no window had an item or a counted event, so that there is no share. */
  public boolean isEmpty() {
    return exact + sampled == 0;
  }

  /**
   * The share of matches in all windows, for a question that was chosen without seeing the items.
   *
   * @throws IllegalStateException if this {@link #isEmpty}
   */
  public Fraction share(double confidence) {
    double tail = Intervals.tail(confidence);
    return interval(share -> tail, true);
  }

  /**
   * The share of a key that was chosen by looking at the items; see {@link Intervals#ofTopKey}.
   *
   * @throws IllegalStateException if this {@link #isEmpty}
   */
  public Fraction topShare(double confidence) {
    double tail = Intervals.tail(confidence);
    double fixed = exactMatches / all();
    double open = sampled / all();
    // Under Serfling's bound, the shares that this rule keeps need not lie side by side.
    return interval(share -> tail * (fixed + share * open), false);
  }

  /**
   * The same for windows that were all added with no matches, so that many keys can share them and
   * keep two numbers each.
   *
   * @param counted the key's events in the windows that were counted or kept whole
   * @param estimated the events, or the weight, that its items in the other windows stand for
   * @throws IllegalStateException if this {@link #isEmpty}
   */
  public Fraction topShare(double counted, double estimated, double confidence) {
    Strata key = new Strata();
    key.merge(this);
    key.exactMatches = Math.min(exact, counted);
    key.sampledMatches = Math.min(sampled, estimated);
    key.lastMatches = windows == 1 ? Math.round(key.sampledMatches / sampled * lastSize) : 0;
    key.seenOthers = 0;
    return key.topShare(confidence);
  }

  @Override
  public long stateBits() {
    return (long) savedBytes() * Byte.SIZE;
  }

  @Override
  public int savedBytes() {
    return NUMBERS * Double.BYTES + 3 * Long.BYTES + Integer.BYTES;
  }

  @Override
  public void save(ByteBuffer out) {
    out.putDouble(exact).putDouble(exactMatches).putDouble(unseen).putDouble(sampled);
    out.putDouble(sampledMatches).putDouble(seenMatches).putDouble(seenOthers);
    out.putDouble(heaviest).putDouble(squares);
    out.putLong(windows).putLong(lastMatches).putInt(lastSize).putLong(lastPopulation);
  }

  @Override
  public void restore(ByteBuffer in) {
    double[] numbers = new double[NUMBERS];
    for (int i = 0; i < NUMBERS; i++) {
      numbers[i] = in.getDouble();
      if (!(numbers[i] >= 0 && Double.isFinite(numbers[i]))) {
        throw new IllegalArgumentException("saved strata cannot hold " + numbers[i]);
      }
    }
    long savedWindows = in.getLong();
    long matches = in.getLong();
    int size = in.getInt();
    long population = in.getLong();
    Intervals.requireSample(matches, size, population);
    exact = numbers[0];
    exactMatches = numbers[1];
    unseen = numbers[2];
    sampled = numbers[3];
    sampledMatches = numbers[4];
    seenMatches = numbers[5];
    seenOthers = numbers[6];
    heaviest = numbers[7];
    squares = numbers[8];
    windows = savedWindows;
    lastMatches = matches;
    lastSize = size;
    lastPopulation = population;
  }

  private void addSample(long matches, int size, long population, double weight) {
    if (size == 0) {
      unseen += weight;
      return;
    }
    sampled += weight;
    sampledMatches += (double) matches / size * weight;
    addSquares(weight / size, size * (1 - (size - 1.0) / population));
    windows++;
    lastMatches = matches;
    lastSize = size;
    lastPopulation = population;
  }

  private void addSquares(double weight, double items) {
    double most = Math.max(heaviest, weight);
    squares = squares * square(heaviest / most) + items * square(weight / most);
    heaviest = most;
  }

  private double all() {
    return exact + sampled + unseen;
  }

  /**
   * {@code allowed} maps a true share of the sampled windows to the chance of error at each end.
   */
  private Fraction interval(DoubleUnaryOperator allowed, boolean withSerfling) {
    if (isEmpty()) {
      throw new IllegalStateException("an empty sample has no fractions");
    }
    double estimate = (exactMatches + sampledMatches) / (exact + sampled);
    double fewest = 0;
    double most = 0;
    if (windows == 1) {
      double each = sampled / lastPopulation;
      fewest = each * Intervals.fewest(lastMatches, lastSize, lastPopulation, allowed);
      most = each * Intervals.most(lastMatches, lastSize, lastPopulation, allowed);
      estimate = exact == 0 ? (double) lastMatches / lastSize : estimate;
    } else if (windows > 1) {
      double found = Math.min(1, sampledMatches / sampled);
      double step = 1.0 / Intervals.ENDLESS;
      LongPredicate kept =
          steps ->
              surprise(found, steps * step, withSerfling)
                  < -StrictMath.log(allowed.applyAsDouble(steps * step));
      long start = (long) (found / step);
      fewest = Math.max(seenMatches, sampled * (step * Intervals.lastKept(start, 0, kept)));
      most = sampled * (step * Intervals.lastKept(start, Intervals.ENDLESS, kept));
      most = Math.min(sampled - seenOthers, most);
    }
    return Intervals.holding(
        estimate,
        (exactMatches + fewest) / all(),
        Math.min(1, (exactMatches + most + unseen) / all()));
  }

  /**
   * At most minus the log of the chance to find a share this far from the truth. Both bounds are on
   * that same chance, so the better one may be taken.
   */
  private double surprise(double found, double truth, boolean withSerfling) {
    double items = sampled / heaviest;
    double chernoff = items * (entropy(found, truth) + entropy(1 - found, 1 - truth));
    return withSerfling
        ? Math.max(chernoff, 2 * square(items * (found - truth)) / squares)
        : chernoff;
  }

  private static double entropy(double found, double truth) {
    return found == 0 ? 0 : found * StrictMath.log(found / truth);
  }

  private static double square(double x) {
    return x * x;
  }
}
