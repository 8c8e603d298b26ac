package dev.thimble.sim.replay;

/** How the published answers to one question stand to the truth, over windows and trials. */
public final class AnswerErrors {
  private final ErrorStats shares = new ErrorStats();
  private final ErrorStats values = new ErrorStats();
  private long exact;
  private long bounded;
  private long covered;

  AnswerErrors() {}

  void add(Answer.Basis basis, boolean holds, double inShare) {
    shares.add(inShare);
    exact += basis == Answer.Basis.EXACT ? 1 : 0;
    bounded += basis == Answer.Basis.UNBOUNDED ? 0 : 1;
    covered += basis != Answer.Basis.UNBOUNDED && holds ? 1 : 0;
  }

  void addAll(AnswerErrors other) {
    shares.addAll(other.shares);
    values.addAll(other.values);
    exact += other.exact;
    bounded += other.bounded;
    covered += other.covered;
  }

  /** The errors as shares of the events: in rank, for a quantile. */
  public ErrorStats shares() {
    return shares;
  }

  /** For a quantile, the errors in the unit of the values. */
  public ErrorStats values() {
    return values;
  }

  /** The share of the answers that were published as exact. */
  public double exactShare() {
    return (double) exact / (double) shares.count();
  }

  /** Of the answers that have a bound, the share that kept it. */
  public double coverage() {
    return (double) covered / (double) bounded;
  }
}
