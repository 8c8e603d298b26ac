package dev.thimble.agent.source.pi;

import dev.thimble.agent.support.InputException;

/** A chip's trimming values, and the data sheet's floating-point compensation. */
final class Bme280Calibration {
  // Numbered from 1, as dig_T1 and its like are in the data sheet.
  private final double[] t = new double[4];
  private final double[] p = new double[10];
  private final double[] h = new double[7];

  Bme280Calibration(Registers registers, boolean hasHumidity) {
    registers.read(0x88, 24);
    readWords(registers, 0, t);
    readWords(registers, 6, p);
    if (t[1] == 0 || p[1] == 0 || (t[1] == 0xFFFF && p[1] == 0xFFFF)) {
      throw new InputException("the chip's calibration is blank; check its supply and wiring");
    }
    if (hasHumidity) {
      h[1] = registers.read(0xA1, 1).unsigned(0);
      h[2] = registers.read(0xE1, 7).littleEndian(0);
      h[3] = registers.unsigned(2);
      // Two signed 12-bit numbers share the byte between them.
      h[4] = registers.signed(3) << 4 | registers.unsigned(4) & 0xF;
      h[5] = registers.signed(5) << 4 | registers.unsigned(4) >> 4;
      h[6] = registers.signed(6);
    }
  }

  /** The first word of a group is unsigned, the others signed. */
  private static void readWords(Registers registers, int start, double[] into) {
    into[1] = registers.littleEndian(start) & 0xFFFF;
    for (int i = 2; i < into.length; i++) {
      into[i] = registers.littleEndian(start + 2 * (i - 1));
    }
  }

  /** In 1/5120 °C. */
  double fineTemperature(int raw) {
    double x = raw / 0x1p17 - t[1] / 0x1p13;
    return x * (8 * t[2] + x * t[3]);
  }

  double pressure(int raw, double fine) {
    double x = fine / 2 - 64_000;
    double offset = p[4] * 16 + x * (p[5] / 0x1p13 + x * p[6] / 0x1p29);
    double sensitivity = p[1] * (1 + x * (p[2] + x * p[3] / 0x1p19) / 0x1p34);
    double y = (0x1p20 - raw - offset) * 6250 / sensitivity;
    return y + (p[7] + y * (p[8] / 0x1p15 + y * p[9] / 0x1p31)) / 16;
  }

  double humidity(int raw, double fine) {
    double x = fine - 76_800;
    double gain = h[2] / 0x1p16 * (1 + h[6] / 0x1p26 * x * (1 + h[3] / 0x1p26 * x));
    double y = (raw - h[4] * 64 - h[5] / 0x1p14 * x) * gain;
    return Math.max(0, Math.min(100, y * (1 - h[1] * y / 0x1p19)));
  }
}
