package dev.thimble.agent.source;

import dev.thimble.agent.error.IoFaults;
import dev.thimble.agent.source.io.ByteInput;
import dev.thimble.agent.source.text.TextTraces;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;

/** Opens a trace, finding its format from its content. */
public final class Traces {
  private Traces() {}

  /** Opens a file, a FIFO or a device, or standard input for {@code -}. */
  public static EventReader open(String pathOrDash, ReadOptions options) {
    if (pathOrDash.equals("-")) {
      return open(System.in, "stdin", options);
    }
    try {
      return open(new FileInputStream(pathOrDash), pathOrDash, options);
    } catch (IOException e) {
      throw IoFaults.cannot("read", pathOrDash, e);
    }
  }

  /** Opens a stream, which errors call {@code name}. The reader closes it. */
  public static EventReader open(InputStream in, String name, ReadOptions options) {
    return TextTraces.open(new ByteInput(in, name), options, false);
  }

  /** As {@link #open}, but waits for as few records as it can. */
  public static EventReader openLive(InputStream in, String name, ReadOptions options) {
    return TextTraces.open(new ByteInput(in, name), options, true);
  }
}
