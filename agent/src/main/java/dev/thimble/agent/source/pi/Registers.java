package dev.thimble.agent.source.pi;

import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.IoFaults;
import java.io.IOException;
import java.util.concurrent.locks.LockSupport;

/** A chip's registers, and a view of the block that was read last. Allocates only to fail. */
final class Registers {
  private static final int LONGEST_BLOCK = 32;

  private final Board.Chip chip;
  private final byte[] block = new byte[LONGEST_BLOCK];

  Registers(Board.Chip chip) {
    this.chip = chip;
  }

  Registers read(int register, int length) {
    try {
      chip.read(register, block, length);
    } catch (IOException e) {
      throw noAnswer(IoFaults.reason(e));
    }
    return this;
  }

  /** Writes the low bytes of a value, the highest first. */
  void write(int register, int length, int value) {
    for (int i = 0; i < length; i++) {
      block[i] = (byte) (value >> 8 * (length - 1 - i));
    }
    try {
      chip.write(register, block, length);
    } catch (IOException e) {
      throw noAnswer(IoFaults.reason(e));
    }
  }

  int unsigned(int at) {
    return block[at] & 0xFF;
  }

  int signed(int at) {
    return block[at];
  }

  /** A signed 16-bit number, low byte first. */
  int littleEndian(int at) {
    return signed(at + 1) << 8 | unsigned(at);
  }

  /** A signed 16-bit number, high byte first. */
  int bigEndian(int at) {
    return signed(at) << 8 | unsigned(at + 1);
  }

  /** Sleeps for at least this long, whoever unparks the thread meanwhile. */
  static void pause(int millis) {
    long end = System.nanoTime() + millis * 1_000_000L;
    for (long left = end - System.nanoTime(); left > 0; left = end - System.nanoTime()) {
      LockSupport.parkNanos(left);
    }
  }

  private InputException noAnswer(String cause) {
    return new InputException(
        "the chip does not answer ("
            + cause
            + "); check SDA, SCL and power, and see what is on the bus with: i2cdetect -y "
            + chip.bus());
  }
}
