package dev.thimble.sim.replay;

import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.core.estimate.ErrorBounds;
import dev.thimble.core.stream.SamplerKind;
import dev.thimble.core.stream.SamplerOptions;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Finds the smallest size that meets an error on one trace.
 *
 * <p>A size meets it when so few samples miss that one with only the stated confidence would do as
 * well at most one time in twenty. Errors fall as the root of the size, which guides the search.
 */
final class SizeSearch {
  private static final double LUCK = 0.05;
  private static final int MOST_SAMPLES = 3000;
  private static final double PRECISION = 1.05;
  private static final int WIDEST_SEARCH = 64;

  private final Experiment experiment;
  private final double error;
  private final double confidence;
  private final int trials;

  private SizeSearch(Experiment experiment, double error, int trials) {
    this.experiment = experiment;
    this.error = error;
    confidence = experiment.plan().spec().confidence();
    double samples = Math.min(MOST_SAMPLES, 1.05 * Math.log(LUCK) / Math.log(confidence));
    this.trials = Math.max(trials, (int) Math.ceil(samples / (double) experiment.windows()));
  }

  static SizeAdvice advise(Experiment experiment, double error, int trials) {
    return new SizeSearch(experiment, error, trials).search();
  }

  private SizeAdvice search() {
    SampleSpec spec = experiment.plan().spec();
    long bound = Math.min(SamplerOptions.MAX_SIZE, ErrorBounds.sizeFor(error, confidence));
    boolean unproved = spec.kind() == SamplerKind.WEIGHTED && spec.weighted();
    Integer proved = unproved ? null : (int) bound;
    if (experiment.exact().values() == 0 && experiment.windows() == 1) {
      return new SizeAdvice(error, null, null, proved);
    }
    // A sample of everything has no error, so a size can be enough with no trial at all.
    long everything = experiment.largestUsefulSize();
    long limit = Math.min(everything, unproved ? WIDEST_SEARCH * bound : bound);
    int enough = (int) Math.min(SamplerOptions.MAX_SIZE, limit);
    Integer measured = narrow(Scores::worst, 0, enough, !unproved || enough == everything, bound);
    return new SizeAdvice(error, forAnswers(enough, bound), measured, proved);
  }

  // Nothing is proved of the estimates inside a census's bins, so even the largest size is tried.
  private @Nullable Integer forAnswers(int largest, long bound) {
    Function<Scores, WorstErrors> ofAnswers = scores -> scores.answers().worst();
    WorstErrors least = ofAnswers.apply(experiment.score(1, trials, error));
    if (least.stats().count() == 0) {
      return null;
    }
    if (meets(least) || least.stats().max() == 0) {
      return 1;
    }
    boolean reached = meets(ofAnswers.apply(experiment.score(largest, trials, error)));
    return narrow(ofAnswers, 1, largest, reached, bound);
  }

  private boolean meets(WorstErrors errors) {
    return Binomial.atMost(errors.overTarget(), errors.stats().count(), 1 - confidence) <= LUCK;
  }

  // Searches above a size that is too small. Null if none meets the error, not even the largest.
  private @Nullable Integer narrow(
      Function<Scores, WorstErrors> measure,
      int small,
      int largest,
      boolean largestMeets,
      long bound) {
    boolean testable = Binomial.atMost(0, trials * experiment.windows(), 1 - confidence) <= LUCK;
    boolean known = largestMeets;
    int tooFew = small;
    int enough = largest;
    double guess = Math.min(bound, enough) / 2.0;
    while (testable && enough > Math.max(tooFew + 1, tooFew * PRECISION)) {
      // Steps that are too short would creep towards the answer.
      double step = Math.sqrt(PRECISION);
      guess = Math.max(tooFew * step, Math.min(enough / step, guess));
      int size = (int) Math.max(tooFew + 1, Math.min(enough - 1, Math.round(guess)));
      WorstErrors errors = measure.apply(experiment.score(size, trials, error));
      boolean meets = meets(errors);
      enough = meets ? size : enough;
      tooFew = meets ? tooFew : size;
      known |= meets;
      guess = nextGuess(size, errors, tooFew, enough);
    }
    return known ? enough : null;
  }

  // Stays in the middle half of what is left, so that noise cannot stall the search.
  private double nextGuess(int size, WorstErrors errors, int tooFew, int enough) {
    double ratio = errors.within(1 - (1 - confidence) / 2) / error;
    double guess = Double.isNaN(ratio) ? 0 : size * ratio * ratio;
    double least = Math.max(1, tooFew);
    double quarter = Math.pow(enough / least, 0.25);
    return Math.max(
        least * quarter, Math.min(tooFew == 0 ? enough / 1.5 : enough / quarter, guess));
  }
}
