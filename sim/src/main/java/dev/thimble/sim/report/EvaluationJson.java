package dev.thimble.sim.report;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.config.StreamConfig;
import dev.thimble.agent.summary.Questions;
import dev.thimble.agent.support.Formatting;
import dev.thimble.sim.replay.ErrorStats;
import dev.thimble.sim.replay.Evaluation;
import dev.thimble.sim.replay.ExactAnswers;
import dev.thimble.sim.replay.Experiment;
import dev.thimble.sim.replay.Plan;
import dev.thimble.sim.replay.Scores;
import dev.thimble.sim.replay.SizeAdvice;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The keys of one evaluation, as {@code replay --json} prints them and a page holds them. */
public final class EvaluationJson {
  private EvaluationJson() {}

  /** Writes into an open object. What was not measured is null. */
  public static void write(JsonGenerator json, Evaluation evaluation, long seed)
      throws IOException {
    Experiment experiment = evaluation.experiment();
    Plan plan = experiment.plan();
    Scores scores = evaluation.scores();
    List<Number> quantiles = experiment.exact().quantiles();
    json.writeStringField("sampler", plan.spec().kind().label());
    StreamConfig stream = plan.stream();
    if (stream != null) {
      json.writeStringField("stream", stream.name());
    }
    json.writeStringField("column", experiment.shape().valueName());
    json.writeStringField("truth", experiment.population());
    json.writeNumberField("size", plan.size());
    json.writeNumberField("seen", experiment.seen());
    json.writeNumberField("skipped", experiment.skipped());
    json.writeNumberField("windows", experiment.seen() == 0 ? 0 : experiment.windows());
    json.writeNumberField("trials", evaluation.trials());
    json.writeNumberField("seed", seed);
    number(json, "true_median", quantiles.isEmpty() ? null : quantiles.get(0));
    number(json, "rank_error", scores.rankError());
    number(json, "confidence", plan.spec().confidence());
    number(json, "coverage", scores.coverage());
    number(json, "p_value", evaluation.pValue());
    json.writeBooleanField("flagged", evaluation.flagged());
    json.writeNumberField("unanswered", scores.unanswered());
    errors(json, "error", scores.worstErrors());
    number(json, "error_at_confidence", scores.errorWithin(plan.spec().confidence()));
    number(json, "random_bits", scores.randomBits());
    json.writeNumberField("state_bits", scores.stateBits());
    SizeAdvice advice = evaluation.advice();
    if (advice != null) {
      number(json, "target_error", advice.error());
      number(json, "recommended_size", advice.measured());
      number(json, "guaranteed_size", advice.proved());
    }
    writeAnswers(json, experiment, scores);
  }

  private static void writeAnswers(JsonGenerator json, Experiment experiment, Scores scores)
      throws IOException {
    ExactAnswers exact = experiment.exact();
    json.writeObjectFieldStart("quantiles");
    for (int i = 0; i < exact.quantiles().size(); i++) {
      json.writeObjectFieldStart(Questions.USUAL_LEVELS.get(i).toString());
      number(json, "true", exact.quantiles().get(i));
      errors(json, "rank_error", scores.rankErrors(i));
      errors(json, "value_error", scores.valueErrors(i));
      json.writeEndObject();
    }
    json.writeEndObject();
    json.writeObjectFieldStart("fractions");
    for (int i = 0; i < exact.fractions().size(); i++) {
      json.writeObjectFieldStart(experiment.plan().spec().fractions().get(i).text());
      number(json, "true", exact.fractions().get(i));
      errors(json, "error", scores.fractionErrors(i));
      number(json, "coverage", scores.fractionCoverage(i));
      json.writeEndObject();
    }
    json.writeEndObject();
  }

  private static void errors(JsonGenerator json, String name, ErrorStats errors)
      throws IOException {
    number(json, "mean_" + name, errors.mean());
    number(json, "max_" + name, errors.max());
  }

  private static void number(JsonGenerator json, String key, @Nullable Number number)
      throws IOException {
    json.writeFieldName(key);
    number(json, number);
  }

  static void number(JsonGenerator json, @Nullable Number number) throws IOException {
    if (number == null || !Double.isFinite(number.doubleValue())) {
      json.writeNull();
    } else {
      json.writeNumber(Formatting.number(number));
    }
  }
}
