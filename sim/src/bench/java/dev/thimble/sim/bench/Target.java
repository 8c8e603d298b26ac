package dev.thimble.sim.bench;

import java.math.BigDecimal;

/**
 * How a cost of Thimble's should stand to a peer's.
 *
 * @param gain the word for the peer's cost over ours; empty when the ratio is ours over the peer's
 */
public record Target(double factor, String gain) {
  /** At most 1/factor of the peer's time. */
  public static Target faster(double factor) {
    return new Target(factor, "faster");
  }

  /** At most 1/factor of the peer's size. */
  public static Target smaller(double factor) {
    return new Target(factor, "smaller");
  }

  /** At most factor times the peer's cost. */
  public static Target atMost(double factor) {
    return new Target(factor, "");
  }

  String ratio(double ours, double theirs) {
    return gain.isEmpty()
        ? Table.text(ours / theirs) + "× the peer's"
        : Table.text(theirs / ours) + "× " + gain;
  }

  String wording() {
    String times = BigDecimal.valueOf(factor).stripTrailingZeros().toPlainString() + "×";
    if (gain.isEmpty()) {
      return "at most " + times;
    }
    return factor == 1 ? gain : times + " " + gain;
  }

  String verdict(double ours, double theirs) {
    return verdict(gain.isEmpty() ? ours <= factor * theirs : ours * factor <= theirs);
  }

  /** The word for a result, for suites with tables of their own. */
  static String verdict(boolean met) {
    return met ? "met" : "**missed**";
  }
}
