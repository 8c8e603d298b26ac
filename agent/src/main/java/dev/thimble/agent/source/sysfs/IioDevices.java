package dev.thimble.agent.source.sysfs;

import java.io.File;
import java.util.List;

/** Finds Industrial I/O devices that have a buffer, and the attributes of any device's channels. */
public final class IioDevices {
  static final String ADVICE =
      "load the chip's driver, on a Pi with dtoverlay=i2c-sensor,CHIP in config.txt";

  private IioDevices() {}

  /** The folder of the one device with this name and a buffer, or an InputException. */
  public static File findBuffered(File sysfs, String name) {
    Subsystem buffered =
        new Subsystem("iio-buffer", new File(sysfs, "bus/iio/devices"), ADVICE) {
          @Override
          String nameOf(File device) {
            boolean hasBuffer = new File(device, "scan_elements").isDirectory();
            return hasBuffer ? KernelFile.textOf(new File(device, "name")) : "";
          }
        };
    return buffered.find(name, "");
  }

  /** The kind of a channel: {@code accel} of {@code accel_x}. */
  public static String typeOf(String channel) {
    return Subsystem.typeOf(channel);
  }

  /** A channel's own file, or else the one that its type, direction or device shares. */
  public static File attribute(File device, String channel, String what) {
    String type = typeOf(channel);
    String shared = channel.contains("-") ? type + "-" + type : type;
    for (String owner : List.of(channel + "_", shared + "_", type + "_", "")) {
      File file = new File(device, "in_" + owner + what);
      if (file.exists()) {
        return file;
      }
    }
    return new File(device, what);
  }
}
