package dev.thimble.sim.cli;

import dev.thimble.agent.summary.Questions;
import dev.thimble.agent.support.Formatting;
import dev.thimble.agent.support.Printable;
import dev.thimble.sim.replay.Advice;
import dev.thimble.sim.replay.Finding;
import dev.thimble.sim.replay.Scores;
import dev.thimble.sim.replay.Study;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;

/** The findings of a replay, for a person. */
final class FindingText {
  private FindingText() {}

  static void print(List<Finding> findings, long seed, PrintWriter out) {
    String first = findings.get(0).study().plan().stream() == null ? "sampler" : "stream";
    TextTable table =
        new TextTable(
            first, "size", "bound", "mean error", "worst", "coverage", "random bits", "state bits");
    for (Finding finding : findings) {
      Scores scores = finding.scores();
      table.row(
          finding.study().plan().label(),
          TextTable.whole(finding.study().plan().size()),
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
        findings.get(0).trials(),
        seed);
    findings.forEach(finding -> printDetails(finding, out));
  }

  private static void printDetails(Finding finding, PrintWriter out) {
    Study study = finding.study();
    Scores scores = finding.scores();
    String windows = study.windows() > 1 ? " in " + count(study.windows()) + " windows" : "";
    out.println();
    out.println(
        Printable.of(study.plan().label() + " against " + study.population())
            + (": " + count(study.seen()) + " seen" + windows));
    TextTable table = new TextTable("", "true", "mean error", "worst");
    for (int i = 0; i < study.exact().quantiles().size(); i++) {
      table.row(
          "  quantile " + Questions.USUAL_LEVELS.get(i),
          Formatting.number(study.exact().quantiles().get(i)),
          TextTable.rounded(scores.valueErrors(i).mean()),
          TextTable.rounded(scores.valueErrors(i).max()));
    }
    for (int i = 0; i < study.exact().fractions().size(); i++) {
      table.row(
          "  " + study.plan().spec().fractions().get(i).text(),
          TextTable.percent(study.exact().fractions().get(i)),
          TextTable.percent(scores.fractionErrors(i).mean()),
          TextTable.percent(scores.fractionErrors(i).max()));
    }
    if (study.exact().quantiles().size() + study.exact().fractions().size() > 0) {
      table.print(out);
    }
    if (scores.unanswered() > 0) {
      out.println("  Samples with no answer: " + count(scores.unanswered()) + ".");
    }
    if (finding.flagged()) {
      out.println("  FLAGGED: its coverage is below its confidence.");
    }
    Advice advice = finding.advice();
    if (advice != null) {
      out.println("  " + describe(advice));
    }
  }

  private static String describe(Advice advice) {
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
