package dev.thimble.sim.cli;

import dev.thimble.agent.summary.Questions;
import dev.thimble.agent.support.Formatting;
import dev.thimble.agent.support.Printable;
import dev.thimble.sim.replay.Evaluation;
import dev.thimble.sim.replay.Experiment;
import dev.thimble.sim.replay.Scores;
import dev.thimble.sim.replay.SizeAdvice;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;

/** The evaluations of a replay, for a person. */
final class EvaluationText {
  private EvaluationText() {}

  static void print(List<Evaluation> evaluations, long seed, PrintWriter out) {
    String first = evaluations.get(0).experiment().plan().stream() == null ? "sampler" : "stream";
    TextTable table =
        new TextTable(
            first, "size", "bound", "mean error", "worst", "coverage", "random bits", "state bits");
    for (Evaluation evaluation : evaluations) {
      Scores scores = evaluation.scores();
      table.row(
          evaluation.experiment().plan().label(),
          TextTable.whole(evaluation.experiment().plan().size()),
          TextTable.percent(scores.rankError()),
          TextTable.percent(scores.worstErrors().mean()),
          TextTable.percent(scores.worstErrors().max()),
          TextTable.percent(scores.coverage()),
          TextTable.whole(scores.randomBits()),
          TextTable.whole((double) scores.stateBits()));
    }
    table.print(out);
    out.printf(
        Locale.ROOT,
        "%nErrors are in rank, of a sample's worst quantile. Bits are for one window.%n"
            + "Trials: %,d. Seed: %d.%n",
        evaluations.get(0).trials(),
        seed);
    evaluations.forEach(evaluation -> printDetails(evaluation, out));
  }

  private static void printDetails(Evaluation evaluation, PrintWriter out) {
    Experiment experiment = evaluation.experiment();
    Scores scores = evaluation.scores();
    String windows =
        experiment.windows() > 1 ? " in " + count(experiment.windows()) + " windows" : "";
    out.println();
    out.println(
        Printable.of(experiment.plan().label() + " against " + experiment.population())
            + (": " + count(experiment.seen()) + " seen" + windows));
    TextTable table = new TextTable("", "true", "mean error", "worst");
    for (int i = 0; i < experiment.exact().quantiles().size(); i++) {
      table.row(
          "  quantile " + Questions.USUAL_LEVELS.get(i),
          Formatting.number(experiment.exact().quantiles().get(i)),
          TextTable.rounded(scores.valueErrors(i).mean()),
          TextTable.rounded(scores.valueErrors(i).max()));
    }
    for (int i = 0; i < experiment.exact().fractions().size(); i++) {
      table.row(
          "  " + experiment.plan().spec().fractions().get(i).text(),
          TextTable.percent(experiment.exact().fractions().get(i)),
          TextTable.percent(scores.fractionErrors(i).mean()),
          TextTable.percent(scores.fractionErrors(i).max()));
    }
    if (experiment.exact().quantiles().size() + experiment.exact().fractions().size() > 0) {
      table.print(out);
    }
    if (scores.unanswered() > 0) {
      out.println("  Samples with no answer: " + count(scores.unanswered()) + ".");
    }
    if (evaluation.flagged()) {
      out.println("  FLAGGED: its coverage is below its confidence.");
    }
    SizeAdvice advice = evaluation.advice();
    if (advice != null) {
      out.println("  " + describe(advice));
    }
  }

  private static String describe(SizeAdvice advice) {
    Integer measured = advice.measured();
    Integer proved = advice.proved();
    return ("For an error of " + TextTable.rounded(advice.error()) + ", ")
        + (measured == null ? "no size was found" : "size " + count(measured) + " is enough")
        + " on this trace; "
        + (proved == null ? "no bound is proved." : count(proved) + " is enough on any.");
  }

  private static String count(long number) {
    return TextTable.whole((double) number);
  }
}
