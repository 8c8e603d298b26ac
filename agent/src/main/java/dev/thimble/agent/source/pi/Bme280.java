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
    return Math.rint(calibration.pressure(raw20(0), fine) * 100) / 100;
  }

  /** In percent. */
  double humidity() {
    if (!hasHumidity) {
      throw new InputException(
          "this chip is a BMP280, often sold as a BME280; it has temperature and pressure only");
    }
    double fine = convert();
    int raw = measured(registers.bigEndian(6) & 0xFFFF, 0x8000);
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
    return calibration.fineTemperature(raw20(3));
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
    return measured(
        (registers.bigEndian(at) & 0xFFFF) << 4 | registers.unsigned(at + 2) >> 4, 0x80000);
  }

  private static int measured(int raw, int skipped) {
    if (raw == skipped) {
      throw new InputException(
          "the chip skipped the measurement, as after a reset; check its supply");
    }
    return raw;
  }
}
