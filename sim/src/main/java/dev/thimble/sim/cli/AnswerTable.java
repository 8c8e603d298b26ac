package dev.thimble.sim.cli;

import dev.thimble.agent.query.Talker;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.Formatting;
import dev.thimble.sim.replay.Answer;
import dev.thimble.sim.replay.ErrorStats;
import dev.thimble.sim.replay.ExactAnswers;
import dev.thimble.sim.replay.Overview;
import dev.thimble.sim.replay.Scores;
import java.io.PrintWriter;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Each question of a replay: its truth, the published answer, and the sample's own errors. */
final class AnswerTable {
  private final TextTable table =
      new TextTable("", "true", "answer", "is", "mean error", "worst", "sample's mean", "worst");
  private final Overview overview;
  private final Scores scores;

  private AnswerTable(Overview overview, Scores scores) {
    this.overview = overview;
    this.scores = scores;
  }

  static void print(Overview overview, Scores scores, PrintWriter out) {
    ExactAnswers exact = overview.exact();
    if (exact.quantiles().size()
            + exact.fractions().size()
            + overview.report().questions().distinct().size()
        > 0) {
      AnswerTable answers = new AnswerTable(overview, scores);
      IntStream.range(0, exact.quantiles().size()).forEach(answers::addQuantile);
      IntStream.range(0, exact.fractions().size()).forEach(answers::addFraction);
      IntStream.range(0, overview.talkers().size()).forEach(answers::addTop);
      IntStream.range(0, overview.report().questions().distinct().size())
          .forEach(answers::addDistinct);
      answers.table.print(out);
    }
  }

  private void addQuantile(int index) {
    Answer answer = overview.quantile(index);
    ErrorStats errors = scores.answers().quantile(index).values();
    table.row(
        "  quantile " + Formatting.plain(overview.report().levels().get(index)),
        Formatting.number(overview.exact().quantiles().get(index)),
        answer == null ? "-" : estimateOf(answer),
        trustIn(answer, Formatting::number),
        TextTable.rounded(errors.mean()),
        TextTable.rounded(errors.max()),
        TextTable.rounded(scores.valueErrors(index).mean()),
        TextTable.rounded(scores.valueErrors(index).max()));
  }

  private void addFraction(int index) {
    Answer answer = overview.fraction(index);
    ErrorStats errors = scores.answers().fraction(index).shares();
    table.row(
        "  " + overview.report().queries().get(index).text(),
        TextTable.percent(overview.exact().fractions().get(index)),
        answer == null ? "-" : TextTable.percent(answer.estimate().doubleValue()),
        trustIn(answer, TextTable::percent),
        TextTable.percent(errors.mean()),
        TextTable.percent(errors.max()),
        TextTable.percent(scores.fractionErrors(index).mean()),
        TextTable.percent(scores.fractionErrors(index).max()));
  }

  private void addTop(int index) {
    ErrorStats errors = scores.answers().top(index).shares();
    String field = overview.report().questions().top().get(index);
    table.row(
        "  top " + field,
        "",
        "",
        "",
        TextTable.percent(errors.mean()),
        TextTable.percent(errors.max()),
        "",
        "");
    for (Talker talker : overview.talkers().get(index)) {
      table.row(
          "    " + talker.key(),
          TextTable.percent(overview.exact().shareOf(index, talker.key())),
          TextTable.percent(talker.share().estimate()),
          trustIn(Answer.ofTalker(overview.report(), talker), TextTable::percent),
          "",
          "",
          "",
          "");
    }
  }

  private void addDistinct(int index) {
    String field = overview.report().questions().distinct().get(index);
    Answer answer = Answer.ofDistinct(overview.report(), field);
    List<Long> truths = overview.exact().distinct();
    table.row(
        "  distinct " + field,
        truths.isEmpty() ? "-" : truths.get(index).toString(),
        answer == null ? "-" : Formatting.number(answer.estimate()),
        trustIn(answer, Formatting::number),
        "",
        "",
        "",
        "");
  }

  private static String estimateOf(Answer answer) {
    return answer.basis() == Answer.Basis.CERTAIN && Double.isFinite(answer.high() - answer.low())
        ? Formatting.estimate(answer.estimate(), answer.low(), answer.high())
        : Formatting.number(answer.estimate());
  }

  private String trustIn(@Nullable Answer answer, DoubleFunction<String> spelling) {
    if (answer == null) {
      return "";
    }
    Report report = overview.report();
    String range =
        answer.hasRange()
            ? spelling.apply(answer.low()) + " to " + spelling.apply(answer.high())
            : TextTable.percent(Objects.requireNonNullElse(report.rankError(), 0.0)) + " in rank";
    return switch (answer.basis()) {
      case EXACT -> "exact";
      case CERTAIN -> range + ", certain";
      case CONFIDENCE -> range + ", " + Formatting.percent(report.confidence()) + "% sure";
      case UNBOUNDED -> "not bounded";
    };
  }
}
