package dev.thimble.agent.source.exec;

/** When a program is next due. It outlasts failures, so that those make no run come sooner. */
final class Schedule {
  private final long period;
  private boolean started;
  private long due;

  Schedule(long periodNanos) {
    period = periodNanos;
  }

  /** The nanoseconds from {@code now} until the next run; none for one that is late. */
  long takeTurn(long now) {
    long wait = started ? Math.max(0, due - now) : 0;
    // Turns that a slow run missed are passed over.
    due = !started ? now + period : due + period * (1 + Math.max(0, now - due) / period);
    started = true;
    return wait;
  }
}
