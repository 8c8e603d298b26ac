package dev.thimble.agent.format.capture;

import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.format.io.ByteInput;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.io.TraceReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Opens packet captures. */
public final class Captures {
  /** What every packet carries. */
  public static final EventShape SHAPE = new EventShape(EventKind.PACKETS, true, "length");

  /** What a packet's value may be. */
  public static final List<String> COLUMNS = List.of("length", "src", "dst", "flow");

  /** What its weight may be. */
  public static final List<String> WEIGHTS = List.of("length");

  /** What its key may be. */
  public static final List<String> KEYS =
      List.of("src", "dst", "src_port", "dst_port", "proto", "flow", "length");

  private Captures() {}

  /** What packets carry under these options: their length, unless several columns are named. */
  public static EventShape shapeOf(ReadOptions options) {
    List<String> columns = new ArrayList<>();
    for (String column : options.columns()) {
      if (!columns.contains(column.toLowerCase(Locale.ROOT))) {
        columns.add(column.toLowerCase(Locale.ROOT));
      }
    }
    return columns.size() < 2
        ? SHAPE
        : new EventShape(EventKind.PACKETS, true, List.copyOf(columns), null);
  }

  /** A reader, or null if the input is not a capture. */
  public static @Nullable TraceReader open(ByteInput in, ReadOptions options) {
    if (PcapReader.recognizes(in)) {
      return new PcapReader(in, options);
    }
    return PcapngReader.recognizes(in) ? new PcapngReader(in, options) : null;
  }
}
