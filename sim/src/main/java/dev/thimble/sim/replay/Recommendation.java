package dev.thimble.sim.replay;

import dev.thimble.agent.config.Config;
import dev.thimble.agent.window.series.Series;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.core.estimate.ErrorBounds;
import dev.thimble.core.random.SeededBits;
import dev.thimble.core.stream.SamplerKind;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The one size to use for a plan, with what it costs.
 *
 * @param plan the plan's label
 * @param error the error that it meets on this trace, for the answers and for any later question
 * @param size the size
 * @param memoryBytes the state of all its series: samples, censuses, counts and attached records
 * @param daily what it would send, unless the trace has no windows or no times
 */
public record Recommendation(
    String plan, double error, int size, long memoryBytes, List<DailyBytes> daily) {
  private static final double USUAL_ERROR = 0.05;

  /** One for each plan that some size will do for. */
  public static List<Recommendation> of(
      List<Evaluation> evaluations, long traceBytes, @Nullable Config config) {
    List<Recommendation> all = new ArrayList<>();
    evaluations.stream()
        .filter(one -> one.experiment().seen() > 0)
        .collect(
            Collectors.groupingBy(
                one -> one.experiment().plan().label(), LinkedHashMap::new, Collectors.toList()))
        .forEach(
            (plan, series) -> {
              List<SizeAdvice> advice = series.stream().map(Recommendation::adviceFor).toList();
              if (advice.stream().allMatch(one -> one.measured() != null)) {
                int size =
                    advice.stream()
                        .flatMap(one -> Stream.of(one.measured(), one.answers()))
                        .filter(Objects::nonNull)
                        .max(Integer::compare)
                        .orElseThrow();
                List<Experiment> sized =
                    series.stream().map(one -> one.experiment().withSize(size)).toList();
                long bits =
                    sized.stream()
                        .mapToLong(
                            one ->
                                Series.open(one.plan().spec(), one.shape(), new SeededBits(0))
                                    .stateBits())
                        .sum();
                all.add(
                    new Recommendation(
                        plan,
                        advice.get(0).error(),
                        size,
                        (bits + 7) / Byte.SIZE,
                        DailyBytes.of(sized, traceBytes, config)));
              }
            });
    return all;
  }

  private static SizeAdvice adviceFor(Evaluation evaluation) {
    SizeAdvice asked = evaluation.advice();
    if (asked != null) {
      return asked;
    }
    // A search can take minutes, so unless one was asked for, the size is the one that is proved.
    SampleSpec spec = evaluation.experiment().plan().spec();
    int size =
        (int)
            Math.min(
                evaluation.experiment().largestUsefulSize(),
                ErrorBounds.sizeFor(USUAL_ERROR, spec.confidence()));
    return new SizeAdvice(
        USUAL_ERROR,
        null,
        spec.kind() == SamplerKind.WEIGHTED && spec.weighted() ? null : size,
        null);
  }
}
