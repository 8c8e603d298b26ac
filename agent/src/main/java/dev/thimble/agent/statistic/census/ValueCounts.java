package dev.thimble.agent.statistic.census;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.query.Query;
import dev.thimble.agent.statistic.Counted;
import dev.thimble.agent.statistic.Statistic;
import dev.thimble.core.estimate.Bounded;
import java.io.IOException;

/** How many of a window's values lie in each of some ranges, which are called bins. */
public interface ValueCounts extends Counted {
  /** Bins in use, which are numbered from 0 in the order of their lower ends. */
  int bins();

  /** No value of the bin is below this. */
  double least(int bin);

  /** No value of the bin is above this. */
  double greatest(int bin);

  /** Values in the bin. */
  long count(int bin);

  /** Quantile {@code q}, in certain bounds. A sorted uniform sample may sharpen the estimate. */
  Bounded quantile(double q, double[] sortedSample);

  /** Writes the keys of {@code census}. */
  void writeJson(JsonGenerator json) throws IOException;

  @Override
  default Statistic statistic() {
    return CensusStatistic.INSTANCE;
  }

  @Override
  default int worth() {
    return 5;
  }

  @Override
  default long heapBytes() {
    return 3L * Long.BYTES * bins();
  }

  /** The fewest values that can match, and the most. */
  default long[] matches(Query query) {
    long[] range = new long[2];
    for (int bin = 0; bin < bins(); bin++) {
      range[0] += query.holdsAll(least(bin), greatest(bin)) ? count(bin) : 0;
      range[1] += query.holdsAny(least(bin), greatest(bin)) ? count(bin) : 0;
    }
    return range;
  }
}
