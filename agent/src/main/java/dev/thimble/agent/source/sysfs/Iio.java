package dev.thimble.agent.source.sysfs;

import dev.thimble.agent.source.sensor.Sensor;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.SettingException;
import java.io.File;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Industrial I/O devices. A reading is {@code _input}, or ({@code _raw} + offset) × scale. Without
 * a scale it is a count, which has no unit.
 */
final class Iio extends Subsystem {
  private static final String HUMIDITY = "humidityrelative";

  Iio(File sysfs) {
    super("iio", new File(sysfs, "bus/iio/devices"), IioDevices.ADVICE);
  }

  @Override
  String nameOf(File device) {
    return KernelFile.textOf(new File(device, "name"));
  }

  @Override
  List<String> channelsOf(File device) {
    List<String> channels = new ArrayList<>();
    for (String file : list(device)) {
      int end = file.lastIndexOf('_');
      if (file.startsWith("in_") && end > 3 && (file.endsWith("_input") || file.endsWith("_raw"))) {
        String channel = "/" + file.substring(3, end);
        if (!channels.contains(channel)) {
          channels.add(channel);
        }
      }
    }
    return channels;
  }

  Sensor sensor(String name, String given) {
    String type = typeOf(given);
    String channel = type.equals("humidity") ? HUMIDITY + given.substring(type.length()) : given;
    return switch (typeOf(channel)) {
      case "temp" -> new Channel(name, channel, "temperature", "°C", 1e-3);
      case "pressure" -> new Channel(name, channel, "pressure", "Pa", 1e3);
      case HUMIDITY -> new Channel(name, channel, "humidity", "%", 1e-3);
      case "voltage", "altvoltage" -> new Channel(name, channel, "voltage", "V", 1e-3);
      case "current" -> new Channel(name, channel, "current", "A", 1e-3);
      case "power" -> new Channel(name, channel, "power", "W", 1e-3);
      case "illuminance" -> new Channel(name, channel, type, "lx", 1);
      case "", "in" ->
          throw new SettingException(
              "source",
              "no IIO channel \"" + given + "\"; for the file in_voltage0_raw, write voltage0");
      default -> new Channel(name, channel, type, "", 1);
    };
  }

  private final class Channel extends FileSensor {
    private final String name;
    private final String channel;
    private final double toUnit;
    private volatile @Nullable Boolean counts;

    Channel(String name, String channel, String quantity, String unit, double toUnit) {
      super(quantity, unit);
      this.name = name;
      this.channel = channel;
      this.toUnit = toUnit;
    }

    @Override
    File[] locate() {
      File device = find(name, "/" + channel);
      File input = new File(device, "in_" + channel + "_input");
      if (input.exists()) {
        counts = false;
        return new File[] {input};
      }
      File raw = new File(device, "in_" + channel + "_raw");
      File offset = IioDevices.attribute(device, channel, "offset");
      File scale = IioDevices.attribute(device, channel, "scale");
      // A converter that is not told its reference supply has the file, and fails to read it.
      boolean unscaled = KernelFile.textOf(scale).isEmpty();
      counts = unscaled;
      return unscaled ? new File[] {raw, offset} : new File[] {raw, offset, scale};
    }

    @Override
    public String unit() {
      try {
        if (counts == null) {
          locate();
        }
      } catch (InputException e) {
        // Only converters come without a scale, so of an absent one nothing is claimed.
        return channel.contains("voltage") ? "" : super.unit();
      }
      return Boolean.TRUE.equals(counts) ? "" : super.unit();
    }

    @Override
    double read(KernelFile[] files) {
      double value = files[0].loadNumber();
      if (files.length > 1) {
        value += files[1].exists() ? files[1].loadNumber() : 0;
      }
      if (files.length != 2) {
        value *= (files.length == 3 ? files[2].loadNumber() : 1) * toUnit;
      }
      // Rounding to a billionth removes the noise of binary arithmetic.
      return Math.abs(value) < 1e6 ? Math.rint(value * 1e9) / 1e9 + 0.0 : value;
    }
  }
}
