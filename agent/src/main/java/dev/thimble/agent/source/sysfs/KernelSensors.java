package dev.thimble.agent.source.sysfs;

import dev.thimble.agent.source.LiveSource;
import dev.thimble.agent.source.SourceRequest;
import dev.thimble.agent.source.sensor.PolledSource;
import dev.thimble.agent.source.sensor.Sensor;
import dev.thimble.agent.support.SettingException;
import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The sensors that the kernel drives, and its own counters. */
public final class KernelSensors {
  private KernelSensors() {}

  /** The sensor that a stream asks for. */
  public static LiveSource of(SourceRequest request) {
    return PolledSource.of(
        request, of(request.kind(), request.address(), request.sysfs().toFile()));
  }

  /** The sensor {@code kind:address}; the kind is thermal, hwmon, iio, w1 or kernel. */
  public static Sensor of(String kind, String address, File sysfs) {
    return switch (kind) {
      case "thermal" -> new Thermal(sysfs).sensor(address);
      case "w1" -> new OneWire(sysfs).sensor(address.toLowerCase(Locale.ROOT));
      case "kernel" -> Counters.sensor(address, new File("/proc"));
      default -> withChannel(kind, address, sysfs);
    };
  }

  private static Sensor withChannel(String kind, String address, File sysfs) {
    boolean hwmon = kind.equals("hwmon");
    int slash = address.lastIndexOf('/');
    if (slash <= 0) {
      String example = hwmon ? "hwmon:cpu_thermal/temp1" : "iio:bme280/temp";
      throw new SettingException(
          "source", "\"" + address + "\" is not a device and a channel, as in " + example);
    }
    String name = address.substring(0, slash);
    String channel = address.substring(slash + 1);
    return hwmon ? new Hwmon(sysfs).sensor(name, channel) : new Iio(sysfs).sensor(name, channel);
  }

  /** A source for each sensor under {@code sysfs}, or the counters if there are none. */
  public static List<String> discover(File sysfs) {
    Thermal thermal = new Thermal(sysfs);
    List<String> sources = new ArrayList<>(thermal.sources());
    for (String source : new Hwmon(sysfs).sources()) {
      String name = source.split("[:@/]", -1)[1];
      // The kernel registers thermal zones and 1-Wire thermometers as monitors too.
      if (!name.equals(OneWire.TWIN) && !(source.contains("/temp") && thermal.hasTwin(name))) {
        sources.add(source);
      }
    }
    sources.addAll(new Iio(sysfs).sources());
    sources.addAll(new OneWire(sysfs).sources());
    if (sources.isEmpty()) {
      for (String name : Counters.NAMES) {
        sources.add("kernel:" + name);
      }
    }
    return sources;
  }
}
