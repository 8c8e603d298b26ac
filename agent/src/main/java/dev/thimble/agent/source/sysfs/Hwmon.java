package dev.thimble.agent.source.sysfs;

import dev.thimble.agent.source.sensor.Sensor;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.SettingException;
import java.io.File;
import java.util.ArrayList;
import java.util.List;

/** Hardware monitors: temperatures, voltages, currents, power, fans and humidity. */
final class Hwmon extends Subsystem {
  private static final List<String> TYPES =
      List.of("temp", "in", "curr", "power", "fan", "humidity");

  Hwmon(File sysfs) {
    super(
        "hwmon",
        new File(sysfs, "class/hwmon"),
        "load the chip's driver, on a Pi with dtoverlay=i2c-sensor,CHIP in config.txt");
  }

  @Override
  String nameOf(File device) {
    return KernelFile.textOf(new File(device, "name"));
  }

  @Override
  List<String> channelsOf(File device) {
    List<String> channels = new ArrayList<>();
    for (String file : list(device)) {
      String channel = file.substring(0, Math.max(0, file.indexOf('_')));
      if (isChannel(channel) && file.equals(input(device, channel).getName())) {
        channels.add("/" + channel);
      }
    }
    return channels;
  }

  private static boolean isChannel(String channel) {
    String type = typeOf(channel);
    for (int i = type.length(); i < channel.length(); i++) {
      if (!Character.isDigit(channel.charAt(i))) {
        return false;
      }
    }
    return TYPES.contains(type) && channel.length() > type.length();
  }

  /** Some power meters give only an average. */
  private static File input(File device, String channel) {
    File input = new File(device, channel + "_input");
    return input.exists() ? input : new File(device, channel + "_average");
  }

  Sensor sensor(String name, String channel) {
    return switch (isChannel(channel) ? typeOf(channel) : "") {
      case "temp" -> new Channel(name, channel, "temperature", "°C", 1e3);
      case "in" -> new Channel(name, channel, "voltage", "V", 1e3);
      case "curr" -> new Channel(name, channel, "current", "A", 1e3);
      case "power" -> new Channel(name, channel, "power", "W", 1e6);
      case "fan" -> new Channel(name, channel, "speed", "rpm", 1);
      case "humidity" -> new Channel(name, channel, "humidity", "%", 1e3);
      default ->
          throw new SettingException(
              "source",
              "no hwmon channel \""
                  + channel
                  + "\"; a channel is one of "
                  + String.join(", ", TYPES)
                  + " and a number, such as temp1");
    };
  }

  private final class Channel extends FileSensor {
    private final String name;
    private final String channel;
    private final double perUnit;

    Channel(String name, String channel, String quantity, String unit, double perUnit) {
      super(quantity, unit);
      this.name = name;
      this.channel = channel;
      this.perUnit = perUnit;
    }

    @Override
    File[] locate() {
      File device = find(name, "/" + channel);
      File input = input(device, channel);
      File fault = new File(device, channel + "_fault");
      return fault.exists() ? new File[] {input, fault} : new File[] {input};
    }

    @Override
    double read(KernelFile[] files) {
      if (files.length > 1 && files[1].loadNumber() != 0) {
        throw new InputException("the chip reports a fault, such as an open or shorted probe");
      }
      return files[0].loadNumber() / perUnit;
    }
  }
}
