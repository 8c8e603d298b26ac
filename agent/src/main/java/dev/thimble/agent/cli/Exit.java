package dev.thimble.agent.cli;

import java.util.Timer;
import java.util.TimerTask;
import org.jspecify.annotations.Nullable;

/** Lets a command finish its work on SIGTERM or Ctrl-C, and then end with its own exit status. */
final class Exit {
  private static final long LAST_FLUSH_MILLIS = 3000;

  private static volatile @Nullable Thread mainThread;
  private static volatile boolean hooked;

  private Exit() {}

  /** Marks this thread as the one that will call {@link #with}. */
  static void claim() {
    mainThread = Thread.currentThread();
  }

  /** On a signal, runs {@code stop} and holds the process. Does nothing inside another program. */
  static void onSignal(Runnable stop) {
    Thread main = mainThread;
    if (main != null) {
      hooked = true;
      Runtime.getRuntime().addShutdownHook(new Thread(() -> stopAndWait(stop, main), "signal"));
    }
  }

  /**
   * Ends the process with status 1 unless it ends by itself within seconds, as it cannot while it
   * flushes a pipe that nobody reads. Does nothing inside another program.
   */
  static void soon() {
    if (mainThread != null) {
      new Timer("exit", true)
          .schedule(
              new TimerTask() {
                @Override
                public void run() {
                  Runtime.getRuntime().halt(Commands.BAD_INPUT);
                }
              },
              LAST_FLUSH_MILLIS);
    }
  }

  /** Ends the process. During a signal's shutdown only a halt can still choose the status. */
  static void with(int status) {
    if (hooked) {
      Runtime.getRuntime().halt(status);
    }
    System.exit(status);
  }

  private static void stopAndWait(Runnable stop, Thread main) {
    stop.run();
    try {
      main.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
