package dev.thimble.sim.replay;

import dev.thimble.agent.query.Questions;
import dev.thimble.agent.query.Talker;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.core.estimate.Fraction;
import java.util.List;
import java.util.Objects;

/**
 * How the answers that a device would publish stand to the truth. They use the census and the
 * counted fractions where those apply, and else the sample.
 */
public final class AnswerScores {
  private final WorstErrors worst;
  private final List<AnswerErrors> quantiles;
  private final List<AnswerErrors> fractions;
  private final List<AnswerErrors> tops;

  AnswerScores(Questions questions, double target) {
    worst = new WorstErrors(target);
    quantiles = errors(questions.levels());
    fractions = errors(questions.fractions());
    tops = errors(questions.top());
  }

  private static List<AnswerErrors> errors(List<?> questions) {
    return questions.stream().map(question -> new AnswerErrors()).toList();
  }

  /** For a sample that is not empty. */
  void add(RankedSample sample, ExactAnswers exact) {
    Report report = sample.report();
    double greatest = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < exact.quantiles().size(); i++) {
      greatest = Math.max(greatest, addQuantile(i, sample, exact));
    }
    for (int i = 0; i < fractions.size(); i++) {
      Fraction share = Objects.requireNonNull(report.fraction(report.queries().get(i)));
      greatest =
          Math.max(
              greatest,
              addShares(
                  fractions.get(i), report, List.of(share), List.of(exact.fractions().get(i))));
    }
    for (int i = 0; i < tops.size(); i++) {
      int field = i;
      List<Talker> listed = sample.talkers().get(i);
      List<Double> truths =
          listed.stream().map(talker -> exact.shareOf(field, talker.key())).toList();
      List<Fraction> shares = listed.stream().map(Talker::share).toList();
      greatest = Math.max(greatest, addShares(tops.get(i), report, shares, truths));
    }
    if (greatest >= 0) {
      worst.add(greatest);
    }
  }

  private double addQuantile(int index, RankedSample sample, ExactAnswers exact) {
    Answer answer = sample.quantiles().get(index);
    double truth = exact.quantiles().get(index).doubleValue();
    double error = WorstErrors.rounded(sample.answerError(index, exact.mass()));
    boolean holds =
        answer.hasRange()
            ? answer.low() <= truth && truth <= answer.high()
            : error <= Objects.requireNonNullElse(sample.report().rankError(), 0.0);
    quantiles.get(index).add(answer.basis(), holds, error);
    quantiles.get(index).values().add(Math.abs(answer.estimate().doubleValue() - truth));
    return error;
  }

  // The shares of one list are one answer: their ranges hold together.
  private static double addShares(
      AnswerErrors errors, Report report, List<Fraction> shares, List<Double> truths) {
    double error = 0;
    boolean holds = true;
    Answer.Basis basis = Answer.Basis.EXACT;
    for (int i = 0; i < shares.size(); i++) {
      Answer answer = Answer.ofShare(report, shares.get(i));
      double truth = truths.get(i);
      error =
          Math.max(error, WorstErrors.rounded(Math.abs(answer.estimate().doubleValue() - truth)));
      holds &= Math.max(answer.low() - truth, truth - answer.high()) < WorstErrors.ROUNDING;
      basis = basis == Answer.Basis.EXACT ? answer.basis() : basis;
    }
    if (!shares.isEmpty()) {
      errors.add(basis, holds, error);
    }
    return error;
  }

  void addAll(AnswerScores other) {
    worst.addAll(other.worst);
    addEach(quantiles, other.quantiles);
    addEach(fractions, other.fractions);
    addEach(tops, other.tops);
  }

  private static void addEach(List<AnswerErrors> sums, List<AnswerErrors> more) {
    for (int i = 0; i < sums.size(); i++) {
      sums.get(i).addAll(more.get(i));
    }
  }

  /** The error of each window's worst answer: in rank for a quantile, and else in share. */
  public WorstErrors worst() {
    return worst;
  }

  /** For level number {@code index}. */
  public AnswerErrors quantile(int index) {
    return quantiles.get(index);
  }

  /** For query number {@code index}. */
  public AnswerErrors fraction(int index) {
    return fractions.get(index);
  }

  /** For the worst talker that is listed for field number {@code index}. */
  public AnswerErrors top(int index) {
    return tops.get(index);
  }
}
