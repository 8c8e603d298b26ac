package dev.thimble.agent.source;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.Printable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;

/** Checks a source of records, which may well be silent for now. */
public final class FirstRecord {
  private static final int WAIT_SECONDS = 2;

  private FirstRecord() {}

  /** Opens a reader and says what its first event is, or that none came in time. */
  public static String describe(Supplier<EventReader> source) {
    FutureTask<String> task = new FutureTask<>(() -> read(source));
    Thread thread = new Thread(task, "check");
    thread.setDaemon(true);
    thread.start();
    try {
      return task.get(WAIT_SECONDS, TimeUnit.SECONDS);
    } catch (TimeoutException e) {
      return "no record within " + WAIT_SECONDS + " s";
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException fault ? fault : new IllegalStateException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InputException("the check was stopped", e);
    } finally {
      task.cancel(true);
    }
  }

  private static String read(Supplier<EventReader> source) {
    try (EventReader reader = source.get()) {
      if (!reader.next()) {
        String skipped = reader.firstSkipped();
        return skipped == null ? "no records yet" : "no usable record yet; " + skipped;
      }
      String number = reader.isWhole() ? "" + reader.wholeValue() : "" + reader.value();
      return Printable.of(reader.shape().valueName()) + " " + number;
    }
  }
}
