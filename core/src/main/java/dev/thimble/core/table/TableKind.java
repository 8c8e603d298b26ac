package dev.thimble.core.table;

import java.util.Locale;

/** The catalog of weighted tables, for n weights of w bits. */
public enum TableKind {
  /** Running sums and a binary search. Exact. */
  PREFIX(1),
  /** Running sums; many draws are sorted and found in one pass. Exact. */
  BATCH(2),
  /** Walker's alias method in integers. Exact, and the fastest. */
  ALIAS(3),
  /** The weights and at most 2.25 bits more for each item, or for each group. Exact. */
  SUCCINCT(4),
  /** At most nw bits and a header, weights included. Exact. */
  MINIMAL(5),
  /** The leading bits of each weight: every chance is within a factor of 1 ± error. */
  MULTIPLICATIVE(6),
  /** Chances rounded to a grid: every chance is within ± error. */
  ADDITIVE(7);

  /** The least error that a table can be asked for. */
  public static final double MIN_ERROR = 1e-18;

  private final int code;

  TableKind(int code) {
    this.code = code;
  }

  /** The name in commands and results. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** The error allowed when none is given. An exact table meets any. */
  public double defaultError() {
    return this == MULTIPLICATIVE ? 1.0 / 16 : 0.001;
  }

  /** Builds a table with the default error and no groups. */
  public WeightedTable build(long... weights) {
    return build(weights, defaultError(), 1);
  }

  /**
   * Builds a table in linear time. It keeps no hold on the array.
   *
   * @param weights not negative and not all zero; their sum may pass 64 bits
   * @param error what {@link #MULTIPLICATIVE} and {@link #ADDITIVE} may be off by
   * @param group the items that share an index entry in {@link #SUCCINCT}; otherwise 1
   * @throws IllegalArgumentException with a message for the user, if an argument is out of range
   */
  public WeightedTable build(long[] weights, double error, int group) {
    checkOptions(error, group);
    Weights checked = Weights.of(weights);
    return switch (this) {
      case PREFIX -> PrefixTable.of(checked, false);
      case BATCH -> PrefixTable.of(checked, true);
      case ALIAS -> AliasBuilder.build(checked);
      case SUCCINCT -> group == 1 ? CellTable.exact(checked) : GroupedTable.of(checked, group);
      case MINIMAL -> MinimalForms.build(checked);
      case MULTIPLICATIVE -> CellTable.approximate(checked, error);
      case ADDITIVE -> AdditiveTable.of(checked, error);
    };
  }

  /** Throws what {@link #build(long[], double, int)} would, before any weights are read. */
  public void checkOptions(double error, int group) {
    if (!(error >= MIN_ERROR && error < 1)) {
      throw new IllegalArgumentException("the error must be from 1e-18 to below 1, not " + error);
    }
    if (group < 1) {
      throw new IllegalArgumentException("a group must hold at least 1 item, not " + group);
    }
    if (group > 1 && this != SUCCINCT) {
      throw new IllegalArgumentException("only succinct has groups; " + label() + " has none");
    }
  }

  /** The number that stands for this kind in a saved table. */
  int code() {
    return code;
  }
}
