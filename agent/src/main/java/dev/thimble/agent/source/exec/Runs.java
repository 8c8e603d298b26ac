package dev.thimble.agent.source.exec;

import dev.thimble.agent.source.process.Child;
import dev.thimble.agent.source.process.ProgramOutput;
import java.io.EOFException;
import java.io.IOException;
import java.util.Objects;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The outputs of a program's runs, each ended by a line end. It ends with the first that fails. */
final class Runs extends ProgramOutput {
  private final Schedule schedule;
  private final Supplier<Child> starter;
  private final CountDownLatch closed = new CountDownLatch(1);
  private @Nullable Child run;
  private boolean running;
  private boolean inLine;

  Runs(Schedule schedule, Supplier<Child> starter) {
    this.schedule = schedule;
    this.starter = starter;
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    while (true) {
      int count =
          (running ? Objects.requireNonNull(current()) : startNext()).read(into, offset, length);
      running = count >= 0;
      if (count > 0) {
        inLine = into[offset + count - 1] != '\n';
        return count;
      }
      if (!running && inLine) {
        inLine = false;
        into[offset] = '\n';
        return 1;
      }
    }
  }

  private Child startNext() throws IOException {
    try {
      if (!closed.await(schedule.takeTurn(System.nanoTime()), TimeUnit.NANOSECONDS)) {
        synchronized (this) {
          if (closed.getCount() > 0) {
            run = starter.get();
            running = true;
            return run;
          }
        }
      }
    } catch (InterruptedException e) {
      throw interrupted();
    }
    throw new EOFException();
  }

  private synchronized @Nullable Child current() {
    return run;
  }

  @Override
  public @Nullable String awaitFault() {
    Child last = current();
    return last == null || closed.getCount() == 0 ? null : last.awaitFault();
  }

  @Override
  public synchronized void close() {
    closed.countDown();
    if (run != null) {
      run.close();
    }
  }
}
