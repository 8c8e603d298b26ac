package dev.thimble.agent.source.pi;

import java.io.IOException;
import java.util.HexFormat;
import java.util.concurrent.locks.LockSupport;

/** The registers of a chip on a simulated bus, with conversions that take a few polls. */
abstract class SimulatedChip {
  volatile boolean unplugged;

  /** A write transfer: the register, then its data. */
  abstract void write(int register, byte[] data, int from, int length);

  abstract void read(int register, byte[] into, int length);

  final void acknowledge() throws IOException {
    // Gives a stream that is not locked out the chance to get in between.
    LockSupport.parkNanos(20_000);
    if (unplugged) {
      throw new IOException("Remote I/O error");
    }
  }

  /** A BME280, or with the id 0x58 a BMP280. */
  static final class Bosch extends SimulatedChip {
    private final byte[] registers = new byte[256];
    private final byte[] measurement = HexFormat.of().parseHex("655ac07eed007530");
    private int busyPolls;
    private boolean humidityOn;
    volatile boolean skipsMeasurements;

    Bosch(int id) {
      registers[0xD0] = (byte) id;
      set(0x88, "706b436718fc7d8e43d6d00b270b8c00f9ff8c3cf8c67017");
      set(0xA1, "4b");
      set(0xE1, "6a01001329031e");
      set(0xF7, "8000008000008000");
    }

    void set(int register, String hex) {
      byte[] bytes = HexFormat.of().parseHex(hex);
      System.arraycopy(bytes, 0, registers, register, bytes.length);
    }

    void measures(String hex) {
      System.arraycopy(HexFormat.of().parseHex(hex), 0, measurement, 0, measurement.length);
    }

    @Override
    void write(int register, byte[] data, int from, int length) {
      registers[register] = data[from];
      boolean forced = register == 0xF4 && (data[from] & 3) == 1;
      if (forced && (data[from] & 0xE0) != 0 && (data[from] & 0x1C) != 0) {
        // The humidity setting takes effect only with a write to this register.
        humidityOn = (registers[0xF2] & 7) != 0;
        busyPolls = 2;
      }
    }

    @Override
    void read(int register, byte[] into, int length) {
      registers[0xF3] = (byte) (busyPolls > 0 ? 8 : 0);
      System.arraycopy(registers, register, into, 0, length);
      if (register == 0xF3 && busyPolls > 0 && --busyPolls == 0 && !skipsMeasurements) {
        System.arraycopy(measurement, 0, registers, 0xF7, humidityOn ? 8 : 6);
      }
    }
  }

  /** An ADS1115, which ignores a start during a conversion. */
  static final class Converter extends SimulatedChip {
    private static final double[] RANGES = {6.144, 4.096, 2.048, 1.024, 0.512, 0.256};
    private static final int[] PLUS = {0, 0, 1, 2, 0, 1, 2, 3};
    private static final int[] MINUS = {1, 3, 3, 3, 4, 4, 4, 4};

    private final double[] volts;
    private int config = 0x0583;
    private int result;
    private int pending;
    private int busyPolls;
    volatile int lastStart;

    Converter(double a0, double a1, double a2, double a3) {
      volts = new double[] {a0, a1, a2, a3, 0};
    }

    @Override
    void write(int register, byte[] data, int from, int length) {
      int word = (data[from] & 0xFF) << 8 | data[from + 1] & 0xFF;
      config = word & 0x7FFF;
      if (word != config && busyPolls == 0) {
        lastStart = word;
        double input = volts[PLUS[config >> 12]] - volts[MINUS[config >> 12]];
        long code = Math.round(input / RANGES[config >> 9 & 7] * 32768);
        pending = (int) Math.max(-32768, Math.min(32767, code));
        busyPolls = 2;
      }
    }

    @Override
    void read(int register, byte[] into, int length) {
      int word = register == 0 ? result : config | (busyPolls > 0 ? 0 : 0x8000);
      into[0] = (byte) (word >> 8);
      into[1] = (byte) word;
      if (register == 1 && busyPolls > 0 && --busyPolls == 0) {
        result = pending;
      }
    }
  }
}
