package dev.thimble.agent.event;

/** What a record holds in one of the columns that were asked for. */
public enum Presence {
  /** A usable value. */
  PRESENT,
  /** A cell with no usable value, which counts as skipped. */
  MISSING,
  /** Nothing, as in a line about another quantity. That is no fault. */
  ABSENT
}
