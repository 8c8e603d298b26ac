package dev.thimble.agent.source.sysfs;

import dev.thimble.agent.source.sensor.Sensor;
import dev.thimble.agent.support.InputException;
import java.io.File;
import java.util.List;

/** 1-Wire thermometers: the DS18B20 and its relatives. */
final class OneWire extends Subsystem {
  /** What hwmon calls each of these. That twin takes the power-on value for a reading. */
  static final String TWIN = "w1_slave_temp";

  private static final List<String> THERMOMETERS = List.of("10-", "22-", "28-", "3b-", "42-");
  private static final int SCRATCHPAD = 9;
  private static final int POWER_ON = 85_000;
  private static final int FAILED_CONVERSION = 127_937;

  OneWire(File sysfs) {
    super(
        "w1",
        new File(sysfs, "bus/w1/devices"),
        "add dtoverlay=w1-gpio to config.txt and reboot, and check the 4.7 kΩ pull-up on GPIO 4");
  }

  @Override
  String nameOf(File device) {
    String id = device.getName();
    boolean thermometer = THERMOMETERS.contains(id.substring(0, id.indexOf('-') + 1));
    return thermometer && new File(device, "w1_slave").exists() ? id : "";
  }

  Sensor sensor(String id) {
    return new FileSensor("temperature", "°C") {
      @Override
      File[] locate() {
        return new File[] {new File(find(id, ""), "w1_slave")};
      }

      @Override
      double read(KernelFile[] files) {
        return parse(files[0].load());
      }

      // A conversion takes 750 ms, and the driver repeats one that fails.
      @Override
      public long patienceNanos() {
        return 2_000_000_000;
      }
    };
  }

  private static double parse(KernelFile file) {
    int anyBits = 0;
    int countRemain = 0;
    for (int i = 0; i < SCRATCHPAD; i++) {
      int value = file.hexByte();
      anyBits |= value;
      countRemain = i == 6 ? value : countRemain;
    }
    if (!file.find("YES")) {
      throw new InputException("the checksum is wrong; check the cable and the 4.7 kΩ pull-up");
    }
    if (anyBits == 0) {
      throw new InputException(
          "the sensor sent only zeros; the data line may be shorted to ground");
    }
    double milli = file.numberAfter("t=");
    // A conversion that really gives 85 °C leaves 0x10 in that byte.
    if (milli == POWER_ON && countRemain == 0x0C) {
      throw new InputException("the sensor gave its power-on value of 85 °C; check its supply");
    }
    if (milli == FAILED_CONVERSION) {
      throw new InputException("the conversion failed (127.937 °C); check the sensor's supply");
    }
    return milli / 1000;
  }
}
