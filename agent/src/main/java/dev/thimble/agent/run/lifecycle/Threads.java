package dev.thimble.agent.run.lifecycle;

import dev.thimble.agent.support.Scheduler;
import java.util.ArrayList;
import java.util.List;

/**
 * The threads that a run's streams share. Polled sensors share all of theirs. A source that blocks
 * needs one to read, and gets another for itself, since it may wait for a slow output.
 */
public final class Threads implements AutoCloseable {
  private static final int STREAMS_A_WRITER = 16;
  private static final int MOST_WRITERS = 4;

  private final Shutdown shutdown;
  private final List<Scheduler> all = new ArrayList<>();
  private final Scheduler polling;
  private final Scheduler writing;

  public Threads(Shutdown shutdown, int streams) {
    this.shutdown = shutdown;
    polling = newScheduler("poller", Integer.MAX_VALUE);
    writing = newScheduler("checkpointer", Math.min(MOST_WRITERS, 1 + streams / STREAMS_A_WRITER));
  }

  /** For work that must be on time. It grows only while readings block. */
  public Scheduler polling() {
    return polling;
  }

  /** For work that waits for the card. */
  public Scheduler writing() {
    return writing;
  }

  public Scheduler newScheduler(String name, int mostThreads) {
    Scheduler scheduler = new Scheduler(work -> shutdown.newThread(work, name), mostThreads);
    all.add(scheduler);
    return scheduler;
  }

  @Override
  public void close() {
    for (Scheduler scheduler : all) {
      scheduler.close();
    }
  }
}
