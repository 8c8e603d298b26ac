package dev.thimble.agent.source.sysfs;

import dev.thimble.agent.source.sensor.Sensor;
import java.io.File;

/** Thermal zones, such as a Pi's {@code cpu-thermal}. */
final class Thermal extends Subsystem {
  Thermal(File sysfs) {
    super(
        "thermal",
        new File(sysfs, "class/thermal"),
        "virtual machines seldom have any, but kernel:cpu works everywhere");
  }

  @Override
  String nameOf(File device) {
    // Fans and other cooling devices have a type too.
    return new File(device, "temp").exists() ? KernelFile.textOf(new File(device, "type")) : "";
  }

  /** Whether an hwmon device only repeats a zone, whose type the kernel names it after. */
  boolean hasTwin(String monitor) {
    for (String zone : list(folder)) {
      if (nameOf(new File(folder, zone)).replace('-', '_').equals(monitor)) {
        return true;
      }
    }
    return false;
  }

  Sensor sensor(String type) {
    return new FileSensor("temperature", "°C") {
      @Override
      File[] locate() {
        return new File[] {new File(find(type, ""), "temp")};
      }

      @Override
      double read(KernelFile[] files) {
        return files[0].loadNumber() / 1000;
      }
    };
  }
}
