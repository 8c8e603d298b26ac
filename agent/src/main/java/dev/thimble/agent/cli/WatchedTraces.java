package dev.thimble.agent.cli;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.format.Traces;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.support.IoFaults;
import dev.thimble.agent.support.files.Progress;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.nio.file.Path;

/** Opens the trace that a command line names, so that a terminal sees how far the reading is. */
public final class WatchedTraces {
  private static final String STDIN = "-";

  private WatchedTraces() {}

  /** The progress of one pass over the trace. */
  public static Progress progressOf(String input) {
    return new Progress("Reading", input.equals(STDIN) ? 0 : new File(input).length());
  }

  /** Opens a file, or standard input for {@code -}. */
  public static EventReader open(String input, ReadOptions options, Progress progress) {
    if (!progress.isVisible()) {
      return Traces.open(input, options);
    }
    if (input.equals(STDIN)) {
      return Traces.open(progress.watch(System.in), "stdin", options);
    }
    try {
      return Traces.open(progress.watch(new FileInputStream(input)), input, options);
    } catch (IOException e) {
      throw IoFaults.cannot("read", input, e);
    }
  }

  /** The file that is read, which no output may replace; standard input may be one too. */
  public static Path pathOf(String input) {
    return Path.of(input.equals(STDIN) ? "/dev/stdin" : input);
  }
}
