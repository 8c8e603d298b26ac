package dev.thimble.agent.support;

import java.util.PriorityQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Runs tasks at their times, on as few threads as will do. A task that blocks delays the others by
 * milliseconds at most, and only the first time: another thread takes them over. Scheduling and
 * running allocate nothing. Thread-safe.
 */
public final class Scheduler implements AutoCloseable {
  private static final long SLOW = TimeUnit.MILLISECONDS.toNanos(10);
  private static final long SPARE_LIFE = TimeUnit.MINUTES.toNanos(1);

  private final ThreadFactory factory;
  private final int mostThreads;
  private final PriorityQueue<Task> queue = new PriorityQueue<>();
  private int threads;
  private int busy;

  // Until then, a busy thread is expected back, and takes what is due.
  private long expectedBack = System.nanoTime();
  private long lastShortage = System.nanoTime();
  private boolean closed;

  /** Work that can be given one time to run at. It may be due again while it still runs. */
  public final class Task implements Comparable<Task> {
    private final Runnable work;
    private long due;
    private boolean queued;
    private boolean wasSlow;

    private Task(Runnable work) {
      this.work = work;
    }

    /** Runs it at this {@link System#nanoTime}, in place of any other time. */
    public void runAt(long time) {
      schedule(this, time, true);
    }

    /** Runs it at this time, unless it is to run sooner. */
    public void runBy(long time) {
      schedule(this, time, false);
    }

    @Override
    public int compareTo(Task other) {
      return Long.signum(due - other.due);
    }
  }

  /** Starts no thread until something is scheduled. */
  public Scheduler(ThreadFactory factory, int mostThreads) {
    this.factory = factory;
    this.mostThreads = mostThreads;
  }

  /** A task that has no time yet. */
  public Task task(Runnable work) {
    return new Task(work);
  }

  /** Runs nothing more. A thread ends when its task does. */
  @Override
  public synchronized void close() {
    closed = true;
    notifyAll();
  }

  private synchronized void schedule(Task task, long time, boolean replace) {
    if (closed || (task.queued && !replace && task.due - time <= 0)) {
      return;
    }
    Task first = queue.peek();
    boolean soonest = first == null || time - first.due < 0;
    if (task.queued) {
      queue.remove(task);
    }
    task.due = time;
    task.queued = true;
    queue.add(task);
    keepSpare();
    if (soonest) {
      notifyAll();
    }
  }

  private void keepSpare() {
    if (threads == busy && threads < mostThreads) {
      threads++;
      factory.newThread(this::work).start();
    }
  }

  private void work() {
    try {
      for (Task task = next(null, 0); task != null; ) {
        long start = System.nanoTime();
        task.work.run();
        task = next(task, System.nanoTime() - start);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private synchronized @Nullable Task next(@Nullable Task done, long took)
      throws InterruptedException {
    if (done != null) {
      done.wasSlow = took > SLOW;
      busy--;
      expectedBack = System.nanoTime();
    }
    while (!closed) {
      long now = System.nanoTime();
      Task first = queue.peek();
      long wait = first == null ? SPARE_LIFE : Math.max(first.due - now, expectedBack - now);
      if (first != null && wait <= 0) {
        queue.remove();
        first.queued = false;
        busy++;
        expectedBack = first.wasSlow ? now : now + SLOW;
        lastShortage = threads - busy <= 1 ? now : lastShortage;
        keepSpare();
        return first;
      }
      if (threads - busy > 2 && now - lastShortage > SPARE_LIFE) {
        break;
      }
      TimeUnit.NANOSECONDS.timedWait(this, wait);
    }
    threads--;
    return null;
  }
}
