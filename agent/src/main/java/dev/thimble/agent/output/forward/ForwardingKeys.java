package dev.thimble.agent.output.forward;

import dev.thimble.agent.output.Encoder;
import dev.thimble.agent.output.StreamInfo;
import dev.thimble.agent.output.WireCost;
import dev.thimble.agent.output.budget.Bucket;
import dev.thimble.agent.output.budget.Budget;
import dev.thimble.agent.output.budget.Tariff;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.summary.report.SeriesName;
import dev.thimble.agent.support.settings.Keys;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The keys of an output that stores and forwards.
 *
 * @param spoolBytes the most bytes of windows that may wait, or 0 for the usual
 * @param encoder the form and the greatest size of a payload
 * @param budget its data plan, or null if it has none
 */
public record ForwardingKeys(long spoolBytes, Encoder encoder, @Nullable Budget budget) {
  private static final long LEAST_SPOOL = 1024;

  /** Reads {@code spool}, {@code payload}, {@code fit} and {@code budget}. */
  public static ForwardingKeys read(Keys keys) {
    return new ForwardingKeys(
        keys.bytes("spool", LEAST_SPOOL, 0),
        Encoder.read(keys, true),
        keys.settings(List.of(Budget.SETTING)).get(Budget.SETTING));
  }

  /** Reads only {@code spool}, for a destination with a form of its own. */
  public static ForwardingKeys readSpool(Keys keys) {
    return new ForwardingKeys(keys.bytes("spool", LEAST_SPOOL, 0), Encoder.FULL, null);
  }

  /**
   * Refuses a {@code fit} or a {@code budget} that is too small for these streams, with a
   * SettingException that names the least that would do.
   *
   * @param tariffs the costs under each budget, on which the keep-alive may depend
   */
  public void admit(String device, List<StreamInfo> streams, Function<Budget, Tariff> tariffs) {
    encoder.admit(device, streams);
    Predicate<Budget> pays =
        other -> bucket(other, tariffs.apply(other), device, streams).pays(tariffs.apply(other));
    if (budget == null || pays.test(budget)) {
      return;
    }
    long tooFew = budget.bytes();
    long enough = Budget.UNLIMITED.bytes();
    while (enough - tooFew > 1) {
      long middle = (tooFew + enough) / 2;
      boolean suffices = pays.test(budget.withBytes(middle));
      tooFew = suffices ? tooFew : middle;
      enough = suffices ? middle : enough;
    }
    Tariff tariff = tariffs.apply(budget);
    boolean pings = tariff.idleRate() > budget.bytesPerSecond() / 4;
    throw Budget.SETTING.fault(
        budget
            + " cannot pay for "
            + (tariff.ofConnection() > 0 ? "the connection and " : "")
            + "a few results in their least form; the least is \""
            + budget.withBytes(enough)
            + "\""
            + (pings ? ", or less with a longer keep_alive" : ""));
  }

  /**
   * What the output is expected to send, where a result causes {@code extra} bytes beside its
   * message.
   */
  public WireCost cost(Tariff tariff, long keepAliveNanos, ToLongFunction<Report> extra) {
    double day = (double) TimeUnit.DAYS.toSeconds(1);
    return new WireCost(
        encoder,
        result ->
            tariff.ofMessage(SeriesName.of(result), encoder.form().encode(result).length)
                + extra.applyAsLong(result),
        day * tariff.idleRate(),
        keepAliveNanos,
        budget == null ? Double.POSITIVE_INFINITY : day * budget.bytesPerSecond());
  }

  /** The heap of its spool, if that is in memory. */
  public long heapBytes(boolean hasState) {
    return hasState ? 0 : ForwardingOutput.memorySpoolBytes(spoolBytes);
  }

  /** The bucket of a budget, for these streams. */
  public Bucket bucket(Budget of, Tariff tariff, String device, List<StreamInfo> streams) {
    long leastCost = 1;
    long longestWindow = 0;
    for (StreamInfo stream : streams) {
      SeriesName series = new SeriesName(device, stream.stream(), null, null);
      leastCost = Math.max(leastCost, tariff.ofMessage(series, encoder.least(device, stream)));
      longestWindow = Math.max(longestWindow, stream.rule().nanos());
    }
    return Bucket.of(of, tariff, leastCost, longestWindow);
  }
}
