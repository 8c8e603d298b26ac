package dev.thimble.sim.fleet;

import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.support.InputException;
import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Which windows are wanted.
 *
 * @param streams those of these streams; of any, if there are none
 * @param devices likewise
 * @param columns likewise
 * @param keys likewise, as {@link Label#keyText} spells them
 */
public record Selection(
    List<String> streams, List<String> devices, List<String> columns, List<String> keys)
    implements Serializable {
  /** Whether the window is wanted. */
  public boolean takes(Summary window) {
    Label label = window.label();
    return allows(streams, label.stream())
        && allows(devices, label.device())
        && allows(columns, WindowIdentity.columnOf(window))
        && allows(keys, label.keyText());
  }

  /** The error for inputs that hold no wanted window to merge, or to plot. */
  public InputException nothingIn(String inputs, String verb) {
    boolean any = Stream.of(streams, devices, columns, keys).allMatch(List::isEmpty);
    String which = any ? "" : " of that stream, device, column or key";
    return new InputException(inputs + ": no window" + which + " to " + verb);
  }

  private static boolean allows(List<String> names, @Nullable String name) {
    return names.isEmpty() || (name != null && names.contains(name));
  }
}
