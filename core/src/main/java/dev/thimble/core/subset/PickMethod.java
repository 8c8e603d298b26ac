package dev.thimble.core.subset;

import java.util.Locale;

/** The catalog of ways to pick m of n positions when n is known. */
public enum PickMethod {
  /** A partial shuffle that remembers only the positions it moved. */
  SWAP,
  /** Draws until a hash set holds m positions. */
  DICTIONARY,
  /** Draws, bucket-sorts and redraws the duplicates. The fastest. */
  SORT,
  /** Decides on each position in turn, in time proportional to n. */
  SEQUENTIAL,
  /** Jumps from one chosen position to the next, with no working memory. */
  SKIP,
  /** One position from a fixed number of bits, or no answer with chance at most epsilon. */
  OFFLINE;

  /** The greatest n. */
  public static final long MAX_FROM = 1L << 62;

  /** The greatest m. */
  public static final int MAX_SIZE = 1 << 28;

  /** The chance of no answer that {@link #picker(long, int)} allows. */
  public static final double DEFAULT_EPSILON = 0.001;

  // Past this, visiting every position is a hang in all but name.
  private static final long MAX_SEQUENTIAL = 1L << 36;

  /** The name in commands and results. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** A picker of {@code size} positions below {@code from}. */
  public Picker picker(long from, int size) {
    return picker(from, size, DEFAULT_EPSILON);
  }

  /**
   * The same, with the greatest chance of no answer, which only {@link #OFFLINE} uses.
   *
   * @throws IllegalArgumentException with a message for the user, if a number is out of range
   */
  public Picker picker(long from, int size, double epsilon) {
    check(from, size, epsilon);
    return switch (this) {
      case SWAP -> new SwapPicker(from, size);
      case DICTIONARY -> ComplementPicker.ifDense(from, size, m -> new DictionaryPicker(from, m));
      case SORT -> ComplementPicker.ifDense(from, size, m -> new SortPicker(from, m));
      case SEQUENTIAL -> new SequentialPicker(from, size);
      case SKIP -> new SkipPicker(from, size);
      case OFFLINE -> new OfflinePicker(from, epsilon);
    };
  }

  private void check(long from, int size, double epsilon) {
    if (from < 1 || from > MAX_FROM) {
      throw new IllegalArgumentException("there must be 1 to 2^62 positions, not " + from);
    }
    if (size < 1 || size > MAX_SIZE) {
      throw new IllegalArgumentException("the size must be 1 to " + MAX_SIZE + ", not " + size);
    }
    if (size > from) {
      throw new IllegalArgumentException("cannot pick " + size + " of " + from + " positions");
    }
    if (!(epsilon > 0 && epsilon < 1)) {
      throw new IllegalArgumentException("epsilon must be above 0 and below 1, not " + epsilon);
    }
    if (this == OFFLINE && size != 1) {
      throw new IllegalArgumentException("offline picks one position, not " + size);
    }
    if (this == SEQUENTIAL && from > MAX_SEQUENTIAL) {
      throw new IllegalArgumentException(
          "sequential visits every position, so it takes at most 2^36, not " + from + "; use skip");
    }
  }
}
