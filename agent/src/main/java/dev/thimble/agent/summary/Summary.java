package dev.thimble.agent.summary;

/**
 * A closed window, or a merge of several. It holds no unused randomness, and is safe to share.
 *
 * @param label which window it is
 * @param design how the sample was drawn
 * @param tally what is known exactly
 * @param items the sample, in stream order
 */
public record Summary(Label label, Design design, Tally tally, Items items) {
  /** The summary under another label. */
  public Summary withLabel(Label newLabel) {
    return new Summary(newLabel, design, tally, items);
  }

  /** The summary with more records skipped and events dropped. */
  public Summary plusLosses(long skipped, long dropped) {
    return new Summary(label, design, tally.plusLosses(skipped, dropped), items);
  }
}
