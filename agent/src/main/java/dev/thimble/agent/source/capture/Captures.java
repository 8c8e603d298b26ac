package dev.thimble.agent.source.capture;

import dev.thimble.agent.source.EventReader;
import dev.thimble.agent.source.ReadOptions;
import dev.thimble.agent.source.io.ByteInput;
import org.jspecify.annotations.Nullable;

/** Opens packet captures. */
public final class Captures {
  private Captures() {}

  /** A reader, or null if the input is not a capture. */
  public static @Nullable EventReader open(ByteInput in, ReadOptions options) {
    if (PcapReader.recognizes(in)) {
      return new PcapReader(in, options);
    }
    return PcapngReader.recognizes(in) ? new PcapngReader(in, options) : null;
  }
}
