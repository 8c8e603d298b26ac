package dev.thimble.agent.cli;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.format.Traces;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.support.IoFaults;
import dev.thimble.agent.support.files.Progress;
import java.io.File;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;

/** Opens the traces that a command line names, so that a terminal sees how far the reading is. */
public final class WatchedTraces {
  private static final String STDIN = "-";

  private WatchedTraces() {}

  /** The progress of one pass over the traces. */
  public static Progress progressOf(List<String> inputs) {
    long bytes = 0;
    for (String input : inputs) {
      bytes += new File(input).length();
    }
    return new Progress("Reading", inputs.contains(STDIN) ? 0 : bytes);
  }

  /** Opens files, and standard input for {@code -}, as one trace. */
  public static EventReader open(List<String> inputs, ReadOptions options, Progress progress) {
    Traces.requireStdinOnce(inputs);
    // A mistyped name should not wait for the inputs before it.
    for (String input : inputs) {
      if (!input.equals(STDIN) && !new File(input).exists()) {
        throw IoFaults.cannot("read", input, new NoSuchFileException(input));
      }
    }
    return Traces.open(
        inputs,
        input ->
            progress.isVisible() ? progress.watch(Traces.streamOf(input)) : Traces.streamOf(input),
        options);
  }

  /** The file that is read, which no output may replace; standard input may be one too. */
  public static Path pathOf(String input) {
    return Path.of(input.equals(STDIN) ? "/dev/stdin" : input);
  }
}
