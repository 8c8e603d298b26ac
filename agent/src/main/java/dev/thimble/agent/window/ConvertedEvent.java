package dev.thimble.agent.window;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.ReaderView;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A reader's event with another value. */
final class ConvertedEvent extends ReaderView {
  private @Nullable EventReader reader;
  private double value;

  Event of(EventReader source, double converted) {
    reader = source;
    value = converted;
    return this;
  }

  @Override
  protected EventReader current() {
    return Objects.requireNonNull(reader);
  }

  @Override
  public double value() {
    return value;
  }

  @Override
  public boolean isWhole() {
    return Math.abs(value) < 0x1p63 && value == Math.rint(value);
  }

  @Override
  public long wholeValue() {
    return (long) value;
  }
}
