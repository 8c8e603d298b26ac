package dev.thimble.agent.output.budget;

/**
 * The token bucket that keeps a budget. A span can spend at most what the bucket holds at its start
 * and what flows in during it, and those two add up to 99% of the budget. The last hundredth covers
 * traffic that is counted only once it has happened.
 *
 * @param budget the budget
 * @param leastCost the bytes of a message in its least form
 * @param reserve the part of the capacity that only alarms may use
 * @param capacity the most that it holds
 * @param inflow the bytes a nanosecond that it gains
 * @param comfortable the most, beside the reserve, that can be saved without risk of overflowing
 *     before the next window
 */
public record Bucket(
    Budget budget,
    long leastCost,
    double reserve,
    double capacity,
    double inflow,
    double comfortable) {
  private static final double USABLE = 0.99;
  private static final double RESERVE = 0.03;
  private static final double LEAST_SAVINGS = 0.04;
  private static final double MOST_SAVINGS = 0.4;

  /** For windows that last at most {@code windowNanos}. */
  public static Bucket of(Budget budget, Tariff tariff, long leastCost, long windowNanos) {
    double bytes = (double) budget.bytes();
    double ofAWindow = (double) windowNanos / ((double) budget.nanos() + (double) windowNanos);
    double savings =
        Math.max(
            (double) (tariff.ofConnection() + leastCost),
            bytes * Math.min(MOST_SAVINGS, Math.max(LEAST_SAVINGS, 1.5 * ofAWindow)));
    double reserve = Math.max(RESERVE * bytes, 2.0 * (double) leastCost);
    double inflow = (USABLE * bytes - savings - reserve) / (double) budget.nanos();
    double comfortable =
        Math.max(0, Math.min(savings / 2, savings - inflow * (double) windowNanos));
    return new Bucket(budget, leastCost, reserve, savings + reserve, inflow, comfortable);
  }

  /** Whether half the budget flows, and half of that is left once the connection is kept open. */
  public boolean pays(Tariff tariff) {
    return capacity <= (double) budget.bytes() / 2 && tariff.idleRate() <= 1e9 * inflow / 2;
  }
}
