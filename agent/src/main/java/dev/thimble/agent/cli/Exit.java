package dev.thimble.agent.cli;

import org.jspecify.annotations.Nullable;

/** Lets a command finish its work on SIGTERM or Ctrl-C, and then end with its own exit status. */
final class Exit {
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
