package dev.thimble.agent.store.spool;

import java.util.Deque;

/** A queue of windows, bounded in bytes, that drops its oldest to make room. Not thread-safe. */
public interface Spool {
  /**
   * Moves the windows here, leaving {@code windows} empty. One that is over the whole bound is
   * dropped. After an InputException, {@code windows} holds those that did not get in.
   */
  void take(Deque<Message> windows);

  /** Some of the oldest windows, in order and not to be changed; none only if it is empty. */
  Deque<Message> oldest();

  /** Forgets the oldest window, if it is this one. */
  void remove(Message window);

  long windows();

  long bytes();

  long limit();

  /** Windows that it took and could not keep. */
  long dropped();

  /** Whether its windows outlast the run. */
  boolean isDurable();
}
