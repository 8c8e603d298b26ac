package dev.thimble.agent.config;

import dev.thimble.agent.output.OutputPlan;
import java.util.List;

/**
 * One {@code [[output]]}, checked.
 *
 * @param name its type, and a number if an earlier output has the same type
 * @param plan what it will open
 * @param streams the streams that it takes; all if empty
 * @param bufferBytes the most heap that windows may hold while they wait for it
 */
public record OutputConfig(String name, OutputPlan plan, List<String> streams, long bufferBytes) {
  /** The buffer, unless another is chosen. */
  public static final long DEFAULT_BUFFER = 4 << 20;

  /** Whether the stream's windows go here. */
  public boolean takes(String stream) {
    return streams.isEmpty() || streams.contains(stream);
  }
}
