package dev.thimble.agent.source.pi;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.source.LiveSource;
import dev.thimble.agent.support.SettingException;
import java.util.List;
import java.util.function.Consumer;

/** A GPIO line: {@code gpio:17}, or with options {@code gpio:17/falling/pull-up}. */
final class GpioSource implements LiveSource {
  private static final int LAST_LINE = 57;
  private static final List<String> OPTIONS = List.of("rising", "falling", "pull-up", "pull-down");

  private final Pins pins;
  private final String source;
  private final Pins.Wiring wiring;
  private Board.Edge edge = Board.Edge.BOTH;

  GpioSource(Pins pins, String address, long debounceNanos) {
    this.pins = pins;
    source = "gpio:" + address;
    if (debounceNanos < 0) {
      throw new SettingException("debounce", "must not be negative");
    }
    String[] parts = address.split("/", -1);
    int number = PiSensors.number(parts[0], 0, LAST_LINE, "a BCM line number such as 17");
    Board.Pull pull = Board.Pull.NONE;
    for (int i = 1; i < parts.length; i++) {
      String option = PiSensors.oneOf(parts[i], OPTIONS, "option");
      boolean isPull = option.startsWith("pull");
      if (isPull ? pull != Board.Pull.NONE : edge != Board.Edge.BOTH) {
        throw new SettingException("source", "give one edge and one pull at most");
      } else if (isPull) {
        pull = option.equals("pull-up") ? Board.Pull.UP : Board.Pull.DOWN;
      } else {
        edge = option.equals("rising") ? Board.Edge.RISING : Board.Edge.FALLING;
      }
    }
    wiring = new Pins.Wiring(number, pull, debounceNanos);
  }

  @Override
  public EventReader open() {
    return pins.open(source, wiring, edge);
  }

  @Override
  public EventShape shape() {
    return EdgeReader.SHAPE;
  }

  @Override
  public String check(Consumer<EventShape> admit) {
    return pins.check(wiring);
  }
}
