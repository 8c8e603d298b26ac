package dev.thimble.agent.event;

/** The records right after a reader's current one that are parsed already, and have every value. */
public interface ValueRun {
  /** How many there are. */
  int length();

  /** An array that holds a column's values, from {@link #start} on. */
  double[] values(int column);

  /** The index of the first record's value. */
  int start();

  /** Passes so many of them. The reader shows no event until it moves on. */
  void pass(int records);
}
