package dev.thimble.sim.replay;

import dev.thimble.agent.item.Items;
import dev.thimble.agent.item.Subject;
import dev.thimble.agent.query.Talker;
import dev.thimble.agent.summary.report.Report;
import java.util.Arrays;
import java.util.List;

/** One window's sample and the answers that a device would publish, with their true ranks. */
final class RankedSample {
  private final Report report;
  private final List<Answer> quantiles;
  private final List<List<Talker>> talkers;
  private final TrueRanks sampled;
  private final TrueRanks answered;

  RankedSample(Report report) {
    this.report = report;
    Subject subject = report.summary().design().subject();
    Items items = report.summary().items();
    long[] keys = new long[items.size()];
    Arrays.setAll(keys, rank -> RankKeys.keyOf(subject, items, report.itemAt(rank)));
    sampled = new TrueRanks(keys);
    quantiles = Answer.ofQuantiles(report);
    answered =
        new TrueRanks(
            quantiles.stream().mapToLong(answer -> RankKeys.keyOf(answer.estimate())).toArray());
    talkers = report.questions().top().stream().map(report::top).toList();
  }

  Report report() {
    return report;
  }

  /** The best answer for each level; empty if there are no numbers. */
  List<Answer> quantiles() {
    return quantiles;
  }

  /** The list for each field of {@code --top}. */
  List<List<Talker>> talkers() {
    return talkers;
  }

  /** Looks its values up in the next block of true keys, which has the mass {@code before} it. */
  void place(LongFile.Cursor block, int count, double before) {
    sampled.place(block, count, before);
    answered.place(block, count, before);
  }

  /** The greatest distance, over every q, from q to the nearest true rank of quantile q. */
  double worstError(double mass) {
    int size = report.summary().items().size();
    double total = 0;
    for (int rank = 0; rank < size; rank++) {
      total += report.massAt(rank);
    }
    double worst = 0;
    double sum = 0;
    for (int rank = 0; rank < size; rank++) {
      worst = Math.max(worst, sampled.distance(sum / total, rank, mass));
      sum += report.massAt(rank);
      worst = Math.max(worst, sampled.distance(sum / total, rank, mass));
    }
    return worst;
  }

  /** The distance from q to the nearest true rank of a sampled value. */
  double errorOf(double q, Number value, double mass) {
    return sampled.errorOf(q, value, mass);
  }

  /** The same for the best answer for level number {@code index}. */
  double answerError(int index, double mass) {
    return answered.errorOf(report.levels().get(index), quantiles.get(index).estimate(), mass);
  }
}
