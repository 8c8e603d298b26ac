package dev.thimble.agent.run.check;

import dev.thimble.agent.output.Encoder;
import dev.thimble.agent.output.WireCost;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.fit.LeastForm;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.Formatting;
import dev.thimble.agent.support.settings.Spans;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The bytes that an output would send in a day, beside those of the raw readings.
 *
 * @param bytesADay what it would send
 * @param rawADay what the readings take; NaN if their rate is not known
 * @param budgeted whether a budget holds it below what it has to say
 * @param advice how to send less than raw, or null if it does
 */
public record Forecast(
    double bytesADay, double rawADay, boolean budgeted, @Nullable String advice) {
  /** Nanoseconds in a day. */
  public static final double DAY = (double) TimeUnit.DAYS.toNanos(1);

  private static final List<String> WINDOWS =
      List.of(
          "1s", "2s", "5s", "10s", "30s", "1m", "2m", "5m", "10m", "30m", "1h", "2h", "6h", "12h",
          "1d", "7d");

  /**
   * What one series gives.
   *
   * @param results some that are typical of it
   * @param resultsADay how many it has
   */
  public record Load(List<Report> results, double resultsADay) {}

  /** For an output that takes these series. */
  public static Forecast of(WireCost cost, List<Load> loads, double rawADay) {
    Encoder encoder = cost.encoder();
    double results = 0;
    double mostOften = 0;
    double ofResults = 0;
    double ofPayloads = 0;
    long least = 0;
    for (Load load : loads) {
      results += load.resultsADay;
      mostOften = Math.max(mostOften, load.resultsADay);
      double weight = load.resultsADay / load.results.size();
      for (Report whole : load.results) {
        Report result = encoder == null ? whole : encoder.fit(whole);
        ofResults += weight * (double) cost.ofResult().applyAsLong(result);
        if (encoder != null) {
          Summary summary = whole.summary();
          ofPayloads += weight * encoder.form().encode(result).length;
          least =
              Math.max(
                  least,
                  LeastForm.bytesFor(
                      encoder.form(), summary.label(), summary.design(), whole.questions()));
        }
      }
    }
    // A link is pinged only between windows that are far enough apart.
    double idle = DAY / mostOften > (double) cost.idleAfterNanos() ? cost.idleADay() : 0;
    double sent = Math.min(cost.mostADay(), ofResults + idle);
    boolean budgeted = sent < ofResults + idle;
    if (!(sent > rawADay)) {
      return new Forecast(sent, rawADay, budgeted, null);
    }
    long fit = (long) ((rawADay - idle - (ofResults - ofPayloads)) / results);
    if (encoder != null && fit >= least) {
      return new Forecast(sent, rawADay, budgeted, "fit = " + fit + " would send less");
    }
    // With its size held, a longer window costs no more than this one.
    String held =
        encoder == null ? "" : " with fit = " + Math.max(least, (long) (ofPayloads / results));
    double each =
        (ofResults - ofPayloads) / results + Math.max((double) least, ofPayloads / results);
    for (String window : WINDOWS) {
      if (loads.size() * each * DAY / (double) Spans.parseNanos(window) + cost.idleADay()
          <= rawADay) {
        return new Forecast(
            sent, rawADay, budgeted, "window = \"" + window + "\"" + held + " would send less");
      }
    }
    String better =
        cost.idleADay() > rawADay / 2
            ? "a longer keep_alive and window would send less"
            : "these readings are better sent raw";
    return new Forecast(sent, rawADay, budgeted, better);
  }

  /** As a sentence. */
  public String inWords() {
    String sent =
        (budgeted ? "at most " : "about ")
            + Formatting.bytes(bytesADay)
            + " a day"
            + (budgeted ? ", by its budget" : "");
    if (Double.isNaN(rawADay)) {
      return sent;
    }
    return sent
        + (advice == null ? "; the raw readings take " : ", which is more than the raw readings' ")
        + Formatting.bytes(rawADay)
        + (advice == null ? "" : "; " + advice);
  }
}
