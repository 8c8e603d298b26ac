package dev.thimble.agent.output;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An output's settings. Making one touches nothing; one whose keys had faults is never used. */
public interface OutputPlan {
  /**
   * Starts the output. A peer that is down must not make this fail or wait; what only the user can
   * mend, such as a port in use, is an InputException.
   */
  Output open(OutputContext context);

  /**
   * Tries the output as this device, within seconds, and publishes nothing. A fault is an
   * InputException.
   */
  String check(String device);

  /** Whether the windows of packet streams must hold their whole packets. */
  default boolean needsPackets() {
    return false;
  }

  /** Whether it has nothing to do without packets. */
  default boolean takesOnlyPackets() {
    return false;
  }

  /** Why it cannot take these streams, a line for each reason; empty if it can. */
  default List<String> objections(List<StreamInfo> streams) {
    return List.of();
  }

  /** Throws a SettingException if one of its own keys does not suit these streams. */
  default void admit(String device, List<StreamInfo> streams) {}

  /** What it is expected to send; null if that does not follow from the results alone. */
  default @Nullable WireCost cost(String device) {
    return null;
  }

  /** The most heap that it holds itself, with a state folder or without. */
  default long heapBytes(boolean hasState) {
    return 0;
  }

  /** The files that it writes, by the key that names each. */
  default Map<String, Path> files() {
    return Map.of();
  }
}
