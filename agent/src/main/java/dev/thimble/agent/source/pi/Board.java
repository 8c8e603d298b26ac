package dev.thimble.agent.source.pi;

import com.pi4j.io.gpio.digital.DigitalInput;
import com.pi4j.io.gpio.digital.PullResistance;
import com.pi4j.io.i2c.I2C;

/** A board's pins and buses. A failure is an {@code InputException} with advice. */
interface Board {
  /** The chip at an address. Every caller gets the same object, and locks it to use it. */
  I2C chip(int bus, int address);

  /** An input line. Every caller gets the same object, and must ask for the same settings. */
  DigitalInput line(int number, PullResistance pull, long debounceMicros);
}
