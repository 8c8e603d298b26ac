package dev.thimble.agent.source.exec;

import dev.thimble.agent.format.Parcels;
import dev.thimble.agent.source.process.Child;
import dev.thimble.agent.support.InputException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The whole output of each of a program's runs. One that fails gives none of it, but a cause. */
final class Runs implements Parcels {
  private static final int MOST_BYTES = 1 << 20;

  private final Schedule schedule;
  private final Supplier<Child> starter;
  private final CountDownLatch closed = new CountDownLatch(1);
  private @Nullable Child run;

  Runs(Schedule schedule, Supplier<Child> starter) {
    this.schedule = schedule;
    this.starter = starter;
  }

  @Override
  public @Nullable ByteBuffer next() {
    try {
      if (closed.await(schedule.takeTurn(System.nanoTime()), TimeUnit.NANOSECONDS)) {
        return null;
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return null;
    }
    Child child = start();
    return child == null ? null : outputOf(child);
  }

  private synchronized @Nullable Child start() {
    run = closed.getCount() == 0 ? null : starter.get();
    return run;
  }

  /** All that a run writes, once it has ended well; null if it was closed. */
  static @Nullable ByteBuffer outputOf(Child child) {
    try {
      byte[] output = child.readNBytes(MOST_BYTES + 1);
      if (output.length > MOST_BYTES) {
        throw new InputException(
            child.name() + " wrote more than 1 MiB in one run; if it never ends, leave out every");
      }
      return ByteBuffer.wrap(output);
    } catch (IOException e) {
      String fault = child.awaitFault();
      if (fault != null) {
        throw new InputException(fault, e);
      }
      return null;
    } finally {
      child.close();
    }
  }

  @Override
  public synchronized void close() {
    closed.countDown();
    if (run != null) {
      run.close();
    }
  }
}
