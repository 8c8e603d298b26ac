package dev.thimble.sim.cli;

import dev.thimble.agent.summary.text.ReportText;
import dev.thimble.agent.support.Formatting;
import dev.thimble.agent.support.Printable;
import dev.thimble.sim.replay.Evaluation;
import dev.thimble.sim.replay.Experiment;
import dev.thimble.sim.replay.Overview;
import dev.thimble.sim.replay.Scores;
import dev.thimble.sim.replay.SizeAdvice;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The evaluations of a replay, for a person. */
final class EvaluationText {
  private EvaluationText() {}

  static void print(List<Evaluation> evaluations, long seed, PrintWriter out) {
    String first = evaluations.get(0).experiment().plan().stream() == null ? "sampler" : "stream";
    TextTable table =
        new TextTable(
            first,
            "size",
            "worst answer",
            "sample's bound",
            "mean error",
            "worst",
            "coverage",
            "random bits",
            "state bits");
    for (Evaluation evaluation : evaluations) {
      Scores scores = evaluation.scores();
      table.row(
          evaluation.experiment().label(),
          TextTable.whole(evaluation.experiment().plan().size()),
          TextTable.percent(scores.answers().worst().stats().max()),
          TextTable.percent(scores.rankError()),
          TextTable.percent(scores.worst().stats().mean()),
          TextTable.percent(scores.worst().stats().max()),
          TextTable.percent(scores.coverage()),
          TextTable.whole(scores.randomBits()),
          TextTable.whole((double) scores.stateBits()));
    }
    table.print(out);
    out.printf(
        Locale.ROOT,
        "%nErrors above are in rank or share. Answers are what a device publishes, with the census;%n"
            + "the rest is for the sample alone, at its worst quantile. Bits are for one window.%n"
            + "Below, errors are for each window, and all else for the whole trace. Its range, extremes%n"
            + "and sums are exact.%n"
            + "Trials: %,d. Seed: %d.%n",
        evaluations.get(0).trials(),
        seed);
    evaluations.forEach(evaluation -> printDetails(evaluation, out));
  }

  private static void printDetails(Evaluation evaluation, PrintWriter out) {
    Experiment experiment = evaluation.experiment();
    Overview overview = experiment.overview();
    String windows =
        experiment.windows() > 1
            ? " in " + Formatting.grouped(experiment.windows()) + " windows"
            : "";
    String unit = experiment.totals().label().unit();
    out.println();
    out.println(
        Printable.of(
                experiment.label()
                    + (unit == null ? "" : " in " + unit)
                    + " against "
                    + experiment.population())
            + (": " + Formatting.grouped(experiment.seen()) + " seen" + windows));
    out.print(ReportText.ofStats(overview.report()));
    AnswerTable.print(overview, evaluation.scores(), out);
    if (evaluation.scores().unanswered() > 0) {
      out.println(
          "  Samples with no answer: "
              + Formatting.grouped(evaluation.scores().unanswered())
              + ".");
    }
    if (evaluation.flagged()) {
      out.println("  FLAGGED: its coverage is below its confidence.");
    }
    SizeAdvice advice = evaluation.advice();
    if (advice != null) {
      printAdvice(advice, experiment.exactBins(), out);
    }
  }

  private static void printAdvice(SizeAdvice advice, @Nullable Integer bins, PrintWriter out) {
    Integer proved = advice.proved();
    out.println(
        "  For an error of "
            + TextTable.rounded(advice.error())
            + ", "
            + found(advice.answers())
            + " for these answers on this trace.");
    out.println(
        "  For any later question of the sample, "
            + found(advice.measured())
            + " on this trace; "
            + (proved == null
                ? "no bound is proved."
                : Formatting.grouped(proved) + " is enough on any."));
    if (bins != null) {
      out.println(
          "  With " + Formatting.grouped(bins) + " bins, every window's quantiles are exact.");
    }
  }

  private static String found(@Nullable Integer size) {
    return size == null ? "no size was found" : "size " + Formatting.grouped(size) + " is enough";
  }
}
