package dev.thimble.agent.source.pi;

import dev.thimble.agent.support.InputException;
import java.util.List;

/** Texas Instruments' ADS1115: single conversions of one input, at 128 samples a second. */
final class Ads1115 {
  /** The inputs and pairs of inputs, in the order of their codes. */
  static final List<String> INPUTS = List.of("0-1", "0-3", "1-3", "2-3", "0", "1", "2", "3");

  /** The full-scale ranges in volts, in the order of their codes. */
  static final List<String> RANGES = List.of("6.144", "4.096", "2.048", "1.024", "0.512", "0.256");

  private static final int RESULT = 0;
  private static final int CONFIG = 1;
  private static final int START_OR_IDLE = 0x8000;
  private static final int SINGLE_SHOT_NO_COMPARATOR = 0x0183;
  private static final int CONVERSION_MILLIS = 9;
  private static final int MOST_POLLS = 100;

  private final Registers registers;
  private final int config;
  private final double fullScaleMillivolts;

  Ads1115(Registers registers, String input, String range) {
    this.registers = registers;
    config = INPUTS.indexOf(input) << 12 | RANGES.indexOf(range) << 9 | SINGLE_SHOT_NO_COMPARATOR;
    fullScaleMillivolts = Math.rint(Double.parseDouble(range) * 1000);
    // A start is ignored during a conversion, such as one that another program left running.
    registers.write(CONFIG, 2, config);
    awaitIdle();
  }

  double volts() {
    registers.write(CONFIG, 2, config | START_OR_IDLE);
    Registers.pause(CONVERSION_MILLIS);
    awaitIdle();
    return registers.read(RESULT, 2).bigEndian(0) * fullScaleMillivolts / 32_768_000;
  }

  private void awaitIdle() {
    for (int polls = 0; polls < MOST_POLLS; polls++) {
      int state = registers.read(CONFIG, 2).bigEndian(0) & 0xFFFF;
      // The chip has no id, and the result of a changed setting would be another input's.
      if ((state & ~START_OR_IDLE) != config) {
        throw new InputException(
            "the chip did not keep its settings: it was reset, another program uses it, or it is"
                + " not an ADS1115");
      }
      if (state != config) {
        return;
      }
      Registers.pause(2);
    }
    throw new InputException("the chip stays busy; check its supply");
  }
}
