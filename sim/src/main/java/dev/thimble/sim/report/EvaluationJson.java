package dev.thimble.sim.report;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.codec.JsonOut;
import dev.thimble.agent.config.StreamConfig;
import dev.thimble.agent.query.Query;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.query.Talker;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Tally;
import dev.thimble.agent.summary.json.ResultJson;
import dev.thimble.agent.support.Formatting;
import dev.thimble.sim.replay.Answer;
import dev.thimble.sim.replay.AnswerErrors;
import dev.thimble.sim.replay.ErrorStats;
import dev.thimble.sim.replay.Evaluation;
import dev.thimble.sim.replay.Experiment;
import dev.thimble.sim.replay.Overview;
import dev.thimble.sim.replay.Plan;
import dev.thimble.sim.replay.Scores;
import dev.thimble.sim.replay.SizeAdvice;
import dev.thimble.sim.replay.WorstErrors;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The keys of one evaluation, as {@code replay --json} prints them and a page holds them. */
public final class EvaluationJson {
  private final JsonGenerator json;
  private final Evaluation evaluation;
  private final Experiment experiment;
  private final Scores scores;
  private final Overview overview;

  EvaluationJson(JsonGenerator json, Evaluation evaluation, Overview overview) {
    this.json = json;
    this.evaluation = evaluation;
    experiment = evaluation.experiment();
    scores = evaluation.scores();
    this.overview = overview;
  }

  /** Writes into an open object. What was not measured is null. */
  public static void write(JsonGenerator json, Evaluation evaluation, long seed)
      throws IOException {
    Overview overview = evaluation.experiment().overview();
    new EvaluationJson(json, evaluation, overview).writeScores(seed);
    ResultJson.writeCounted(json, overview.report());
  }

  /** All but {@code stats} and {@code census}. */
  void writeScores(long seed) throws IOException {
    writeRun(seed);
    Questions questions = experiment.plan().spec().questions();
    List<Number> quantiles = overview.exact().quantiles();
    number(
        "true_median", quantiles.isEmpty() ? null : quantiles.get(questions.levels().indexOf(0.5)));
    number("rank_error", scores.rankError());
    number("confidence", questions.confidence());
    number("coverage", scores.coverage());
    number("p_value", evaluation.pValue());
    json.writeBooleanField("flagged", evaluation.flagged());
    json.writeNumberField("unanswered", scores.unanswered());
    worst("error", scores.worst());
    worst("answer_error", scores.answers().worst());
    number("random_bits", scores.randomBits());
    json.writeNumberField("state_bits", scores.stateBits());
    Tally tally = experiment.totals().tally();
    json.writeNumberField("census_bits", tally.get(Tally.Counter.CENSUS_BITS));
    json.writeNumberField("stats_bits", tally.get(Tally.Counter.STATS_BITS));
    number("exact_bins", experiment.exactBins());
    SizeAdvice advice = evaluation.advice();
    if (advice != null) {
      number("target_error", advice.error());
      number("answers_size", advice.answers());
      number("recommended_size", advice.measured());
      number("guaranteed_size", advice.proved());
    }
    writeQuantiles(questions.levels());
    writeFractions(questions.fractions());
    if (!questions.top().isEmpty()) {
      writeTop(questions.top());
    }
    if (!questions.distinct().isEmpty()) {
      writeDistinct(questions.distinct());
    }
    number("min", overview.report().summary().tally().min());
    number("max", overview.report().summary().tally().max());
  }

  private void writeRun(long seed) throws IOException {
    Plan plan = experiment.plan();
    json.writeStringField("sampler", plan.spec().kind().label());
    StreamConfig stream = plan.stream();
    if (stream != null) {
      json.writeStringField("stream", stream.name());
    }
    json.writeStringField("column", experiment.shape().valueName());
    Label label = experiment.totals().label();
    if (label.key() != null) {
      json.writeStringField("key", label.key().equals(Label.NULL_KEY) ? null : label.key());
    }
    if (label.unit() != null) {
      json.writeStringField("unit", label.unit());
    }
    json.writeStringField("truth", experiment.population());
    json.writeNumberField("size", plan.size());
    json.writeNumberField("seen", experiment.seen());
    Tally tally = experiment.totals().tally();
    json.writeNumberField("skipped", tally.skipped());
    if (plan.rule().nanos() > 0) {
      json.writeNumberField("late", tally.get(Tally.Counter.LATE));
    }
    json.writeNumberField("windows", experiment.seen() == 0 ? 0 : experiment.windows());
    json.writeNumberField("trials", evaluation.trials());
    json.writeNumberField("seed", seed);
  }

  private void writeQuantiles(List<Double> levels) throws IOException {
    json.writeObjectFieldStart("quantiles");
    for (int i = 0; i < overview.exact().quantiles().size(); i++) {
      json.writeObjectFieldStart(Formatting.plain(levels.get(i)));
      number("true", overview.exact().quantiles().get(i));
      errors("rank_error", scores.rankErrors(i));
      errors("value_error", scores.valueErrors(i));
      json.writeObjectFieldStart("answer");
      answer(overview.quantile(i));
      errors("rank_error", scores.answers().quantile(i));
      errors("value_error", scores.answers().quantile(i).values());
      json.writeEndObject();
      json.writeEndObject();
    }
    json.writeEndObject();
  }

  private void writeFractions(List<Query> queries) throws IOException {
    json.writeObjectFieldStart("fractions");
    for (int i = 0; i < overview.exact().fractions().size(); i++) {
      json.writeObjectFieldStart(queries.get(i).text());
      number("true", overview.exact().fractions().get(i));
      errors("error", scores.fractionErrors(i));
      number("coverage", scores.fractionCoverage(i));
      json.writeObjectFieldStart("answer");
      answer(overview.fraction(i));
      errors("error", scores.answers().fraction(i));
      json.writeEndObject();
      json.writeEndObject();
    }
    json.writeEndObject();
  }

  private void writeTop(List<String> fields) throws IOException {
    json.writeObjectFieldStart("top");
    for (int i = 0; i < fields.size(); i++) {
      json.writeArrayFieldStart(fields.get(i));
      for (Talker talker : overview.talkers().get(i)) {
        json.writeStartObject();
        json.writeStringField("key", talker.key());
        answer(Answer.ofTalker(overview.report(), talker));
        number("true", overview.exact().shareOf(i, talker.key()));
        json.writeEndObject();
      }
      json.writeEndArray();
    }
    json.writeEndObject();
    json.writeObjectFieldStart("top_errors");
    for (int i = 0; i < fields.size(); i++) {
      json.writeObjectFieldStart(fields.get(i));
      errors("error", scores.answers().top(i));
      json.writeEndObject();
    }
    json.writeEndObject();
  }

  private void writeDistinct(List<String> fields) throws IOException {
    List<Long> truths = overview.exact().distinct();
    json.writeObjectFieldStart("distinct");
    for (int i = 0; i < fields.size(); i++) {
      json.writeObjectFieldStart(fields.get(i));
      answer(Answer.ofDistinct(overview.report(), fields.get(i)));
      number("true", truths.isEmpty() ? null : truths.get(i));
      json.writeEndObject();
    }
    json.writeEndObject();
  }

  private void answer(@Nullable Answer answer) throws IOException {
    number("estimate", answer == null ? null : answer.estimate());
    number("low", answer == null ? Double.NaN : answer.low());
    number("high", answer == null ? Double.NaN : answer.high());
    json.writeStringField(
        "basis", answer == null ? null : answer.basis().name().toLowerCase(Locale.ROOT));
  }

  private void worst(String name, WorstErrors errors) throws IOException {
    errors(name, errors.stats());
    number(name + "_at_confidence", errors.within(experiment.plan().spec().confidence()));
  }

  private void errors(String name, AnswerErrors errors) throws IOException {
    number("exact_share", errors.exactShare());
    number("coverage", errors.coverage());
    errors(name, errors.shares());
  }

  private void errors(String name, ErrorStats errors) throws IOException {
    number("mean_" + name, errors.mean());
    number("max_" + name, errors.max());
  }

  void number(String key, @Nullable Number number) throws IOException {
    JsonOut.number(json, key, number);
  }
}
