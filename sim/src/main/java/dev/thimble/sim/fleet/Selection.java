package dev.thimble.sim.fleet;

import dev.thimble.agent.summary.Label;
import dev.thimble.agent.support.InputException;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Which windows a merge takes.
 *
 * @param streams those of these streams; of any, if there are none
 * @param devices likewise
 */
public record Selection(List<String> streams, List<String> devices) implements Serializable {
  /** Whether the window is wanted. */
  public boolean takes(Label label) {
    return allows(streams, label.stream()) && allows(devices, label.device());
  }

  /** The error for inputs that hold no wanted window. */
  public InputException nothingIn(String inputs) {
    String which = streams.isEmpty() && devices.isEmpty() ? "" : " of that stream or device";
    return new InputException(inputs + ": no window" + which + " to merge");
  }

  private static boolean allows(List<String> names, @Nullable String name) {
    return names.isEmpty() || (name != null && names.contains(name));
  }
}
