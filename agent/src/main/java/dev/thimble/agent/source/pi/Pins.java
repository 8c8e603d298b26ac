package dev.thimble.agent.source.pi;

import dev.thimble.agent.support.InputException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A board's lines, each held for as long as streams read it, and shared among them. */
final class Pins {
  private final Board board;
  private final Map<Integer, Pin> pins = new HashMap<>();

  /**
   * What the streams of one line must agree on.
   *
   * @param debounce for how many nanoseconds the line must be steady
   */
  record Wiring(int number, Board.Pull pull, long debounce) {}

  private record Pin(Wiring wiring, EdgeWatcher watcher, List<EdgeReader> readers) {}

  Pins(Board board) {
    this.board = board;
  }

  synchronized EdgeReader open(String source, Wiring wiring, Board.Edge edge) {
    EdgeReader reader = new EdgeReader(source, edge, done -> leave(wiring.number(), done));
    Pin pin = pins.get(wiring.number());
    if (pin != null && !pin.wiring().equals(wiring)) {
      throw new InputException(
          "another stream reads this line with another pull or debounce; make them the same");
    }
    if (pin != null && pin.watcher().serves(edge)) {
      pin.readers().add(reader);
      pin.watcher().setReaders(pin.readers());
      return reader;
    }
    List<EdgeReader> readers = new ArrayList<>(List.of(reader));
    if (pin != null) {
      pins.remove(wiring.number());
      pin.watcher().stop();
      readers.addAll(pin.readers());
    }
    try {
      watch(wiring, pin != null || wiring.debounce() > 0 ? Board.Edge.BOTH : edge, readers);
    } catch (InputException e) {
      readers.forEach(other -> other.fail(e));
      throw e;
    }
    return reader;
  }

  private void watch(Wiring wiring, Board.Edge edge, List<EdgeReader> readers) {
    Board.Line line = board.line(wiring.number(), edge, wiring.pull());
    try {
      EdgeWatcher watcher = new EdgeWatcher(line, edge, wiring.debounce(), readers);
      watcher.start();
      pins.put(wiring.number(), new Pin(wiring, watcher, readers));
    } catch (InputException e) {
      line.close();
      throw e;
    }
  }

  private synchronized void leave(int number, EdgeReader reader) {
    Pin pin = pins.get(number);
    if (pin != null && pin.readers().remove(reader)) {
      pin.watcher().setReaders(pin.readers());
      if (pin.readers().isEmpty()) {
        pins.remove(number);
        pin.watcher().stop();
      }
    }
  }

  /** Takes a line for a moment, and says what it found. */
  synchronized String check(Wiring wiring) {
    if (board.isHeldByAnotherAgent(wiring.number())) {
      return "the running agent holds this line, so it was left alone";
    }
    try (Board.Line line = board.line(wiring.number(), Board.Edge.BOTH, wiring.pull())) {
      return line.isHigh() ? "the line is high" : "the line is low";
    }
  }
}
