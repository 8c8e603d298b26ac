package dev.thimble.core.estimate;

/**
 * The estimated share of events in some set, and the range that holds the true share: with
 * certainty if a census gave it, and with the chosen confidence if a sample did.
 *
 * @param estimate the best guess
 * @param low the least that the true share may be
 * @param high the most that it may be
 */
public record Fraction(double estimate, double low, double high) {
  /**
   * For {@code matches} of {@code size} items, in a sample with the given rank error (Hoeffding).
   */
  public static Fraction of(long matches, int size, double rankError) {
    if (size <= 0) {
      throw new IllegalStateException("an empty sample has no fractions");
    }
    return around((double) matches / size, rankError);
  }

  /** For an estimated {@code share}, in a sample with the given rank error. */
  public static Fraction around(double share, double rankError) {
    return new Fraction(share, Math.max(0, share - rankError), Math.min(1, share + rankError));
  }
}
