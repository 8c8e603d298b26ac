package dev.thimble.agent.source.pi;

import dev.thimble.agent.support.InputException;

/**
 * Bosch's BME280, and the BMP280, which lacks humidity. Each reading is one forced conversion
 * without oversampling, so the chip sleeps in between and barely warms itself.
 */
final class Bme280 {
  private static final int ID = 0xD0;
  private static final int HUMIDITY_CONTROL = 0xF2;
  private static final int STATUS = 0xF3;
  private static final int CONTROL = 0xF4;
  private static final int CONFIG = 0xF5;
  private static final int DATA = 0xF7;
  private static final int BME280 = 0x60;
  private static final int BMP280 = 0x58;
  private static final int MEASURING_OR_COPYING = 0b1001;
  private static final int FORCE_ONCE = 0b001_001_01;
  private static final int CONVERSION_MILLIS = 10;
  private static final int MOST_POLLS = 50;
  private static final int SKIPPED = 0x80000;
  private static final int ALL_ONES = 0xFFFFF;

  private final Registers registers;
  private final boolean hasHumidity;
  private final Bme280Calibration calibration;

  Bme280(Registers registers) {
    this.registers = registers;
    int id = registers.read(ID, 1).unsigned(0);
    // Early samples of the BMP280 have the two ids below its own.
    if (id != BME280 && (id < BMP280 - 2 || id > BMP280)) {
      throw new InputException(
          "the chip's id is 0x"
              + Integer.toHexString(id)
              + ", not that of a BME280 (0x60) or a BMP280 (0x58)");
    }
    hasHumidity = id == BME280;
    // Another program may have left it running, or its filter on.
    registers.write(CONTROL, 1, 0);
    awaitIdle();
    registers.write(CONFIG, 1, 0);
    calibration = new Bme280Calibration(registers, hasHumidity);
  }

  /** In °C. */
  double temperature() {
    return Math.rint(convert() / 5120 * 1000) / 1000;
  }

  /** In Pa. */
  double pressure() {
    double fine = convert();
    double pascals = Math.rint(calibration.pressure(raw20(0), fine) * 100) / 100;
    return within(pascals, 30_000, 110_000, "Pa");
  }

  /** In percent. */
  double humidity() {
    if (!hasHumidity) {
      throw new InputException(
          "this chip is a BMP280, often sold as a BME280; it has temperature and pressure only");
    }
    double fine = convert();
    int raw = registers.bigEndian(6) & 0xFFFF;
    return Math.rint(calibration.humidity(raw, fine) * 1000) / 1000;
  }

  /** Leaves the raw data in view, and gives the fine temperature that all formulas need. */
  private double convert() {
    if (hasHumidity) {
      registers.write(HUMIDITY_CONTROL, 1, 1);
    }
    registers.write(CONTROL, 1, FORCE_ONCE);
    Registers.pause(CONVERSION_MILLIS);
    awaitIdle();
    registers.read(DATA, hasHumidity ? 8 : 6);
    int pressure = raw20(0);
    int temperature = raw20(3);
    // Either alone is a reading like any other.
    if (pressure == SKIPPED && temperature == SKIPPED) {
      throw new InputException(
          "the chip skipped the measurement, as after a reset; check its supply");
    }
    if (pressure == temperature && (pressure == 0 || pressure == ALL_ONES)) {
      throw new InputException(
          "the chip sent only zeros or only ones; check its supply and wiring");
    }
    double fine = calibration.fineTemperature(temperature);
    within(Math.rint(fine / 5120 * 1000) / 1000, -40, 85, "°C");
    return fine;
  }

  private void awaitIdle() {
    for (int polls = 0;
        (registers.read(STATUS, 1).unsigned(0) & MEASURING_OR_COPYING) != 0;
        polls++) {
      if (polls == MOST_POLLS) {
        throw new InputException("the chip stays busy; check its supply");
      }
      Registers.pause(2);
    }
  }

  private int raw20(int at) {
    return (registers.bigEndian(at) & 0xFFFF) << 4 | registers.unsigned(at + 2) >> 4;
  }

  private static double within(double value, int least, int most, String unit) {
    if (!(value >= least && value <= most)) {
      throw new InputException(
          value
              + " "
              + unit
              + " is outside the chip's range of "
              + least
              + " to "
              + most
              + "; check its supply and wiring");
    }
    return value;
  }
}
