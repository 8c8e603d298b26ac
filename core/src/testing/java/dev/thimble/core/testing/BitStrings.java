package dev.thimble.core.testing;

import dev.thimble.core.random.BitSource;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;

/**
 * The exact distribution of an experiment, from walking every random bit string up to a depth.
 *
 * @param counts for each result, how many of the 2^depth strings give it
 * @param undecided how many strings end before the experiment does
 */
public record BitStrings<T>(Map<T, Long> counts, long undecided) {
  /** Runs the experiment once for each prefix that it tells apart. The depth is at most 62. */
  public static <T> BitStrings<T> walk(int depth, Function<BitSource, T> experiment) {
    Map<T, Long> counts = new HashMap<>();
    long undecided = 0;
    for (long string = 0; string < 1L << depth; ) {
      FixedString bits = new FixedString(string, depth);
      try {
        T result = experiment.apply(bits);
        long sharingThePrefix = 1L << (depth - bits.bitsDrawn());
        counts.merge(result, sharingThePrefix, Long::sum);
        string += sharingThePrefix;
      } catch (OutOfBits e) {
        undecided++;
        string++;
      }
    }
    return new BitStrings<>(counts, undecided);
  }

  private static final class FixedString extends BitSource {
    private final long string;
    private int left;

    FixedString(long string, int depth) {
      this.string = string;
      left = depth;
    }

    @Override
    protected void refill() {
      if (left == 0) {
        throw new OutOfBits();
      }
      supply(string >>> --left, 1);
    }
  }

  private static final class OutOfBits extends RuntimeException {
    private static final long serialVersionUID = 1L;

    OutOfBits() {
      super(null, null, false, false);
    }
  }
}
