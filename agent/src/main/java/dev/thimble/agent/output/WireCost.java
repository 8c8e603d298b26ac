package dev.thimble.agent.output;

import dev.thimble.agent.summary.report.Report;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * What an output is expected to send, for a forecast.
 *
 * @param encoder its payload, or null if {@code fit} cannot shrink what it sends
 * @param ofResult the bytes that a fitted result causes
 * @param idleADay the bytes a day of pings, if nothing else is sent
 * @param idleAfterNanos the silence after which those begin
 * @param mostADay what its budget allows; infinite if it has none
 */
public record WireCost(
    @Nullable Encoder encoder,
    ToLongFunction<Report> ofResult,
    double idleADay,
    long idleAfterNanos,
    double mostADay) {
  /** For an output that writes its payloads and nothing else. */
  public static WireCost of(Encoder encoder) {
    return new WireCost(
        encoder, result -> encoder.form().encode(result).length, 0, 0, Double.POSITIVE_INFINITY);
  }
}
