package dev.thimble.agent.source.pi;

import com.pi4j.exception.Pi4JException;
import com.pi4j.io.gpio.digital.DigitalInput;
import com.pi4j.io.gpio.digital.DigitalInputBase;
import com.pi4j.io.gpio.digital.DigitalInputConfig;
import com.pi4j.io.gpio.digital.DigitalInputProvider;
import com.pi4j.io.gpio.digital.DigitalInputProviderBase;
import com.pi4j.io.gpio.digital.DigitalState;
import com.pi4j.io.gpio.digital.DigitalStateChangeEvent;
import com.pi4j.io.i2c.I2C;
import com.pi4j.io.i2c.I2CBase;
import com.pi4j.io.i2c.I2CBus;
import com.pi4j.io.i2c.I2CConfig;
import com.pi4j.io.i2c.I2CProvider;
import com.pi4j.io.i2c.I2CProviderBase;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Pi4J providers over simulated chips and lines, so that tests pass through Pi4J's real core. */
final class SimulatedBoard {
  private final Map<Integer, SimulatedChip> chips = new ConcurrentHashMap<>();
  private final Map<Integer, Line> lines = new ConcurrentHashMap<>();
  final PiSensors sensors = new PiSensors(new Pi4jBoard(Chips::new, Lines::new));

  <C extends SimulatedChip> C attach(int address, C chip) {
    chips.put(address, chip);
    return chip;
  }

  Line line(int number) {
    return lines.get(number);
  }

  /** A line that swallows an edge within the debounce time of the one before, as Pi4J's does. */
  static final class Line extends DigitalInputBase {
    private DigitalState state = DigitalState.LOW;
    private long lastEdge = System.nanoTime();

    Line(DigitalInputProvider provider, DigitalInputConfig config) {
      super(provider, config);
    }

    void toggle(int edges) {
      for (int i = 0; i < edges; i++) {
        state = DigitalState.getInverseState(state);
        long now = System.nanoTime();
        if (now - lastEdge >= config.debounce() * 1000) {
          dispatch(new DigitalStateChangeEvent<>(this, state));
        }
        lastEdge = now;
      }
    }

    @Override
    public DigitalState state() {
      return state;
    }
  }

  private final class Lines extends DigitalInputProviderBase {
    Lines() {
      super("simulated-lines");
    }

    @Override
    public DigitalInput create(DigitalInputConfig config) {
      Line line = new Line(this, config);
      context.registry().add(line);
      lines.put(config.address(), line);
      return line;
    }
  }

  private final class Chips extends I2CProviderBase {
    Chips() {
      super("simulated-chips");
    }

    @Override
    public I2C create(I2CConfig config) {
      I2C device = new Device(this, config);
      context.registry().add(device);
      return device;
    }
  }

  /** Offers the two transfers that the drivers use. */
  private final class Device extends I2CBase<I2CBus> {
    private final Integer address;

    Device(I2CProvider provider, I2CConfig config) {
      super(provider, config, null);
      address = config.device();
    }

    private SimulatedChip chip() {
      SimulatedChip chip = chips.get(address);
      if (chip == null) {
        throw new Pi4JException("Remote I/O error");
      }
      chip.acknowledge();
      return chip;
    }

    @Override
    public int write(byte[] data, int offset, int length) {
      chip().write(data[offset] & 0xFF, data, offset + 1, length - 1);
      return length;
    }

    // Ignores the offset, as the linuxfs plugin does.
    @Override
    public int readRegister(int register, byte[] buffer, int offset, int length) {
      chip().read(register, buffer, length);
      return length;
    }

    @Override
    public int write(byte b) {
      throw new UnsupportedOperationException();
    }

    @Override
    public int read() {
      throw new UnsupportedOperationException();
    }

    @Override
    public int read(byte[] buffer, int offset, int length) {
      throw new UnsupportedOperationException();
    }

    @Override
    public int readRegister(int register) {
      throw new UnsupportedOperationException();
    }

    @Override
    public int readRegister(byte[] register, byte[] buffer, int offset, int length) {
      throw new UnsupportedOperationException();
    }

    @Override
    public int writeRegister(int register, byte b) {
      throw new UnsupportedOperationException();
    }

    @Override
    public int writeRegister(int register, byte[] data, int offset, int length) {
      throw new UnsupportedOperationException();
    }

    @Override
    public int writeRegister(byte[] register, byte[] data, int offset, int length) {
      throw new UnsupportedOperationException();
    }
  }
}
