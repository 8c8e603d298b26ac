package dev.thimble.agent.format.capture;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.format.io.ByteInput;
import dev.thimble.agent.format.io.ReadOptions;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Opens packet captures. */
public final class Captures {
  /** What every packet carries. */
  public static final EventShape SHAPE = new EventShape(true, true, "length");

  /** What a packet's value may be. */
  public static final List<String> COLUMNS = List.of("length", "src", "dst", "flow");

  /** What its weight may be. */
  public static final List<String> WEIGHTS = List.of("length");

  private Captures() {}

  /** A reader, or null if the input is not a capture. */
  public static @Nullable EventReader open(ByteInput in, ReadOptions options) {
    if (PcapReader.recognizes(in)) {
      return new PcapReader(in, options);
    }
    return PcapngReader.recognizes(in) ? new PcapngReader(in, options) : null;
  }
}
