package dev.thimble.agent.source.pi;

import dev.thimble.agent.support.InputException;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Simulated chips on one bus, and lines whose edges the test times. */
final class SimulatedBoard implements Board {
  private final Map<Integer, SimulatedChip> attached = new ConcurrentHashMap<>();
  private final Map<Integer, Chip> chips = new ConcurrentHashMap<>();
  private final Map<Integer, SimulatedLine> lines = new ConcurrentHashMap<>();
  final PiSensors sensors = new PiSensors(this);
  volatile boolean heldByAnotherAgent;

  <C extends SimulatedChip> C attach(int address, C chip) {
    attached.put(address, chip);
    return chip;
  }

  /** The line as it was last taken. */
  SimulatedLine line(int number) {
    return lines.get(number);
  }

  @Override
  public Chip chip(int bus, int address) {
    return chips.computeIfAbsent(address, Address::new);
  }

  @Override
  public Line line(int number, Edge edge, Pull pull) {
    if (heldByAnotherAgent || (lines.containsKey(number) && lines.get(number).held)) {
      throw new InputException("Device or resource busy");
    }
    lines.put(number, new SimulatedLine(edge, pull));
    return line(number);
  }

  @Override
  public boolean isHeldByAnotherAgent(int number) {
    return heldByAnotherAgent;
  }

  private final class Address implements Chip {
    private final Integer address;

    Address(Integer address) {
      this.address = address;
    }

    @Override
    public int bus() {
      return 1;
    }

    private SimulatedChip answering() throws IOException {
      SimulatedChip chip = attached.get(address);
      if (chip == null) {
        throw new IOException("Remote I/O error");
      }
      chip.acknowledge();
      return chip;
    }

    @Override
    public void read(int register, byte[] into, int length) throws IOException {
      answering().read(register, into, length);
    }

    @Override
    public void write(int register, byte[] data, int length) throws IOException {
      answering().write(register, data, 0, length);
    }
  }
}
