package dev.thimble.agent.run.stream;

import dev.thimble.agent.support.FaultLog;

/** Brings a source's events to its stream, and goes on trying while the source fails. */
interface Intake {
  void start();

  /** How the source is. From any thread. */
  FaultLog.Health health();

  /** Asks the source to hand over what it has and end. Never waits. */
  void stop();

  /** Waits for that until the deadline, unless there is nothing to hand over. */
  default void awaitStop(long deadline) throws InterruptedException {}
}
