package dev.thimble.sim.replay;

import dev.thimble.agent.summary.Items;
import dev.thimble.agent.summary.Report;
import dev.thimble.agent.summary.Subject;
import java.util.Arrays;

/** One window's sample in order, with the range of true ranks that each item's value has. */
final class RankedSample {
  private final Report report;
  private final long[] keys;
  private final double[] below;
  private final double[] upTo;
  private int placed;

  RankedSample(Report report) {
    this.report = report;
    Subject subject = report.summary().design().subject();
    Items items = report.summary().items();
    keys = new long[items.size()];
    Arrays.setAll(keys, rank -> RankKeys.keyOf(subject, items, report.itemAt(rank)));
    if (!subject.isNumeric()) {
      Arrays.sort(keys);
    }
    below = new double[keys.length];
    upTo = new double[keys.length];
  }

  Report report() {
    return report;
  }

  /** Looks its items up in the next block of true keys, which has the mass {@code before} it. */
  void place(LongFile.Cursor block, int count, double before) {
    int low = 0;
    for (; placed < keys.length && keys[placed] <= block.word(2 * count - 2); placed++) {
      for (int high = count - 1; low < high && block.word(2 * low) < keys[placed]; ) {
        int middle = (low + high) >>> 1;
        if (block.word(2 * middle) < keys[placed]) {
          low = middle + 1;
        } else {
          high = middle;
        }
      }
      below[placed] = low == 0 ? before : block.real(2 * low - 1);
      upTo[placed] = block.word(2 * low) == keys[placed] ? block.real(2 * low + 1) : below[placed];
    }
  }

  /** The greatest distance, over every q, from q to the nearest true rank of quantile q. */
  double worstError(double mass) {
    double total = 0;
    for (int rank = 0; rank < keys.length; rank++) {
      total += report.massAt(rank);
    }
    double worst = 0;
    double sum = 0;
    for (int rank = 0; rank < keys.length; rank++) {
      worst = Math.max(worst, distance(sum / total, rank, mass));
      sum += report.massAt(rank);
      worst = Math.max(worst, distance(sum / total, rank, mass));
    }
    return worst;
  }

  /** The distance from q to the nearest true rank of a sampled value. */
  double errorOf(double q, Number sampled, double mass) {
    return distance(q, Arrays.binarySearch(keys, RankKeys.keyOf(sampled)), mass);
  }

  // An item that was never placed lies above every true value.
  private double distance(double q, int rank, double mass) {
    if (rank >= placed) {
      return 1 - q;
    }
    return Math.max(0, Math.max(below[rank] / mass - q, q - upTo[rank] / mass));
  }
}
