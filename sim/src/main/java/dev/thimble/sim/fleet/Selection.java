package dev.thimble.sim.fleet;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.support.InputException;
import java.io.Serializable;
import java.time.Instant;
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
 * @param from those that start then or later; {@link Instant#MIN} for any
 * @param to those that start before then; {@link Instant#MAX} for any
 */
public record Selection(
    List<String> streams,
    List<String> devices,
    List<String> columns,
    List<String> keys,
    Instant from,
    Instant to)
    implements Serializable {
  /** Whether the window is wanted. */
  public boolean takes(Summary window) {
    Label label = window.label();
    return allows(streams, label.stream())
        && allows(devices, label.device())
        && allows(columns, WindowIdentity.columnOf(window))
        && allows(keys, label.keyText())
        && (!hasPeriod() || isInPeriod(label.start()));
  }

  /** The error for inputs that hold no wanted window to merge, or to plot. */
  public InputException nothingIn(String inputs, String verb) {
    boolean any = Stream.of(streams, devices, columns, keys).allMatch(List::isEmpty);
    String which = any ? "" : " of that stream, device, column or key";
    return new InputException(
        inputs + ": no window" + which + " to " + verb + (hasPeriod() ? " in that time" : ""));
  }

  private boolean hasPeriod() {
    return !from.equals(Instant.MIN) || !to.equals(Instant.MAX);
  }

  private boolean isInPeriod(long nanos) {
    Instant start = Instant.EPOCH.plusNanos(nanos);
    return nanos != Event.NO_TIME && !start.isBefore(from) && start.isBefore(to);
  }

  private static boolean allows(List<String> names, @Nullable String name) {
    return names.isEmpty() || (name != null && names.contains(name));
  }
}
