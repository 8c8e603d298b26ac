package dev.thimble.agent.run.stream;

/** Brings a source's events to its stream, and goes on trying while the source fails. */
interface Intake {
  void start();

  /** Asks the source to hand over what it has and end. Never waits. */
  void stop();

  /** Waits for that until the deadline, unless there is nothing to hand over. */
  default void awaitStop(long deadline) throws InterruptedException {}
}
