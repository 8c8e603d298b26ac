package dev.thimble.agent.event;

/** The records right after a reader's current one that are parsed already, and have every value. */
public interface ValueRun {
  /** The bound on {@link #keyNumber}. */
  int KEY_NUMBERS = 256;

  /** How many there are. */
  int length();

  /** An array that holds a column's values, from {@link #start} on. */
  double[] values(int column);

  /** The index of the first record's value. */
  int start();

  /** Adds the key of the record at an index, if the reader has keys. */
  void key(int index, Key into);

  /** A number that only records with the same key share, or -1. */
  int keyNumber(int index);

  /** Changes whenever keys are numbered anew. */
  long numbering();

  /** Passes so many of them. The reader shows no event until it moves on. */
  void pass(int records);
}
