package dev.thimble.agent.source.pi;

import com.pi4j.io.gpio.digital.DigitalInput;
import com.pi4j.io.gpio.digital.DigitalState;
import com.pi4j.io.gpio.digital.PullResistance;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.source.LiveSource;
import dev.thimble.agent.support.SettingException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A GPIO line: {@code gpio:17}, or with options {@code gpio:17/falling/pull-up}. */
final class GpioSource implements LiveSource {
  private static final int LAST_LINE = 57;
  private static final List<String> OPTIONS = List.of("rising", "falling", "pull-up", "pull-down");

  private final Board board;
  private final String source;
  private final int number;
  private final long debounceMicros;
  private @Nullable DigitalState only;
  private PullResistance pull = PullResistance.OFF;

  GpioSource(Board board, String address, long debounceNanos) {
    this.board = board;
    source = "gpio:" + address;
    if (debounceNanos < 0) {
      throw new SettingException("debounce", "must not be negative");
    }
    debounceMicros = (debounceNanos + 999) / 1000;
    String[] parts = address.split("/", -1);
    number = PiSensors.number(parts[0], 0, LAST_LINE, "a BCM line number such as 17");
    for (int i = 1; i < parts.length; i++) {
      String option = PiSensors.oneOf(parts[i], OPTIONS, "option");
      boolean isPull = option.startsWith("pull");
      if (isPull ? pull != PullResistance.OFF : only != null) {
        throw new SettingException("source", "give one edge and one pull at most");
      } else if (isPull) {
        pull = option.equals("pull-up") ? PullResistance.PULL_UP : PullResistance.PULL_DOWN;
      } else {
        only = option.equals("rising") ? DigitalState.HIGH : DigitalState.LOW;
      }
    }
  }

  private DigitalInput line() {
    return board.line(number, pull, debounceMicros);
  }

  @Override
  public EventReader open() {
    DigitalInput line = line();
    EdgeReader reader = new EdgeReader(source, line, only);
    line.addListener(reader);
    return reader;
  }

  @Override
  public EventShape shape() {
    return EdgeReader.SHAPE;
  }

  @Override
  public String check() {
    return line().isHigh() ? "the line is high" : "the line is low";
  }
}
