package dev.thimble.core.estimate;

import java.util.function.DoubleUnaryOperator;
import java.util.function.LongPredicate;

/**
 * Exact intervals for a share, from the matches in one sample.
 *
 * <p>Each keeps every true share under which neither so many matches nor so few would be too
 * unlikely. So it holds with at least the given confidence, whatever the true share is.
 */
public final class Intervals {
  /** A population so large that a subset of it is as independent draws, to rounding. */
  static final long ENDLESS = 1L << 62;

  // Far below the least chance of error that is ever allowed, 2^-54 times a share of 2^-63.
  private static final double NEGLIGIBLE = 1e-55;
  // Keeps rounding from dropping a share that lies just on the edge.
  private static final double LENIENCE = 1 - 1e-10;

  private Intervals() {}

  /** For a uniform subset of {@code size} of {@code population} events: hypergeometric. */
  public static Fraction ofSubset(long matches, int size, long population, double confidence) {
    double tail = tail(confidence);
    return of(matches, size, population, share -> tail);
  }

  /** For {@code size} independent draws: the interval of Clopper and Pearson. */
  public static Fraction ofDraws(long matches, int size, double confidence) {
    return ofSubset(matches, size, ENDLESS, confidence);
  }

  /**
   * For a key that was chosen by looking at the sample. The intervals of all keys hold together:
   * one whose true share is p is missed with p times the allowed chance, and the shares add up to
   * 1.
   *
   * @param population the number of events, or 0 for independent draws
   */
  public static Fraction ofTopKey(long matches, int size, long population, double confidence) {
    double tail = tail(confidence);
    return of(matches, size, population == 0 ? ENDLESS : population, share -> tail * share);
  }

  /** The chance of error that each end of an interval is allowed. */
  static double tail(double confidence) {
    ErrorBounds.requireShare("the confidence", confidence);
    return (1 - confidence) / 2;
  }

  static void requireSample(long matches, long size, long population) {
    if (matches < 0 || matches > size) {
      throw new IllegalArgumentException(size + " items cannot hold " + matches + " matches");
    }
    if (size > population) {
      throw new IllegalArgumentException(population + " events cannot give " + size + " items");
    }
  }

  /** The fewest matching events under which so many matches have the {@code allowed} chance. */
  static long fewest(long matches, int size, long population, DoubleUnaryOperator allowed) {
    return lastKept(
        likeliest(matches, size, population),
        matches,
        marked ->
            atLeast(matches, size, marked, population)
                >= LENIENCE * allowed.applyAsDouble((double) marked / population));
  }

  /** The most matching events under which so few matches have the {@code allowed} chance. */
  static long most(long matches, int size, long population, DoubleUnaryOperator allowed) {
    return lastKept(
        likeliest(matches, size, population),
        population - (size - matches),
        marked ->
            atLeast(size - matches, size, population - marked, population)
                >= LENIENCE * allowed.applyAsDouble((double) marked / population));
  }

  /** Bisects for the last number that is kept on the way from {@code start} to {@code end}. */
  static long lastKept(long start, long end, LongPredicate kept) {
    long inside = start;
    long outside = end;
    if (kept.test(end)) {
      return end;
    }
    while (Math.abs(outside - inside) > 1) {
      long middle = inside + (outside - inside) / 2;
      if (kept.test(middle)) {
        inside = middle;
      } else {
        outside = middle;
      }
    }
    return inside;
  }

  /** An interval that is stretched, if need be, to hold its estimate. */
  static Fraction holding(double estimate, double low, double high) {
    return new Fraction(estimate, Math.min(low, estimate), Math.max(high, estimate));
  }

  private static Fraction of(long matches, int size, long population, DoubleUnaryOperator allowed) {
    requireSample(matches, size, population);
    if (size == 0) {
      throw new IllegalStateException("an empty sample has no fractions");
    }
    return holding(
        (double) matches / size,
        (double) fewest(matches, size, population, allowed) / population,
        (double) most(matches, size, population, allowed) / population);
  }

  private static long likeliest(long matches, int size, long population) {
    long scaled = Math.round((double) matches / size * population);
    return Math.max(matches, Math.min(population - (size - matches), scaled));
  }

  // Sums outwards from the mode by the ratio of neighbours, which needs no factorials.
  private static double atLeast(long matches, int size, long marked, long population) {
    long others = population - marked;
    long first = Math.max(0, size - others);
    long last = Math.min(size, marked);
    long mode = (long) ((size + 1.0) * (marked + 1.0) / (population + 2.0));
    mode = Math.max(first, Math.min(last, mode));
    double all = 1;
    double tail = mode >= matches ? 1 : 0;
    double term = 1;
    for (long x = mode; x < last && term > NEGLIGIBLE; x++) {
      term *= (double) (marked - x) * (size - x) / ((x + 1.0) * (others - size + x + 1));
      all += term;
      tail += x + 1 >= matches ? term : 0;
    }
    term = 1;
    for (long x = mode; x > first && term > NEGLIGIBLE; x--) {
      term *= (double) x * (others - size + x) / ((marked - x + 1.0) * (size - x + 1));
      all += term;
      tail += x - 1 >= matches ? term : 0;
    }
    return tail / all;
  }
}
