package dev.thimble.sim.replay;

import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.Printable;
import dev.thimble.agent.support.files.Progress;
import java.io.InputStream;
import java.util.concurrent.TimeUnit;

/** The progress of one long step: a moving line on a terminal, and a rare plain one in a log. */
final class StepProgress implements AutoCloseable {
  private static final long LOG_EVERY_NANOS = TimeUnit.SECONDS.toNanos(5);

  private final String job;
  private final long total;
  private final Progress progress;
  private long due = System.nanoTime() + LOG_EVERY_NANOS;
  private long done;

  /** A job of {@code total} units, or of an unknown number of bytes if that is 0. */
  StepProgress(String job, long total) {
    this.job = Printable.of(job);
    this.total = total;
    progress = new Progress(this.job, total);
  }

  synchronized void advance(long units) {
    progress.advance(units);
    done += units;
    if (!progress.isVisible() && System.nanoTime() - due > 0) {
      due = System.nanoTime() + LOG_EVERY_NANOS;
      Diagnostics.info(
          job + " " + (total > 0 ? (int) (100.0 * done / total) + "%" : done / 1_000_000 + " MB"));
    }
  }

  InputStream watch(InputStream source) {
    return Progress.watch(source, this::advance);
  }

  @Override
  public void close() {
    progress.close();
  }
}
