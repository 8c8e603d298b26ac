package dev.thimble.core.codec;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The content of a snapshot's section of sums.
 *
 * @param sum not finite if it overflowed, and then read back as NaN
 * @param mean the mean
 * @param stddev the standard deviation, divided by n
 * @param last the last value, if it is known
 */
public record StoredSums(double sum, double mean, double stddev, @Nullable Double last) {
  /** Adds the sums of {@code seen} values, the least of which is {@code min}. */
  public ByteWriter write(ByteWriter out, long seen, double min) {
    boolean follows = mean == meanOf(sum, stddev, seen, min);
    out.number(Double.isFinite(sum) ? sum : null).number(stddev);
    if (last != null || !follows) {
      out.number(last);
    }
    return follows ? out : out.number(mean);
  }

  /** Reads all that is left of {@code in}. */
  public static StoredSums read(ByteReader in, long seen, double min) {
    double sum = Objects.requireNonNullElse(in.number(), Double.NaN).doubleValue();
    double stddev = in.real();
    Number last = in.remaining() > 0 ? in.number() : null;
    double mean = in.remaining() > 0 ? in.real() : meanOf(sum, stddev, seen, min);
    return new StoredSums(sum, mean, stddev, last == null ? null : last.doubleValue());
  }

  // The mean nearly always follows from the rest, and is then not stored.
  private static double meanOf(double sum, double stddev, long seen, double min) {
    return stddev == 0 ? min : sum / seen;
  }
}
