package dev.thimble.agent.config;

import dev.thimble.agent.source.LiveSource;
import dev.thimble.agent.source.PipeSource;
import dev.thimble.agent.source.SourceSettings;
import dev.thimble.agent.source.file.FileSource;
import dev.thimble.agent.source.packets.PacketSource;
import dev.thimble.agent.source.pi.PiSensors;
import dev.thimble.agent.source.sensor.PolledSource;
import dev.thimble.agent.source.sensor.Sensor;
import dev.thimble.agent.source.sysfs.KernelSensors;
import dev.thimble.agent.support.Nearest;
import dev.thimble.agent.support.SettingException;
import java.io.File;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The catalog of live sources. Only the classes of the kinds in use are loaded. */
public final class SourceCatalog {
  private static final long DEFAULT_PERIOD = 1_000_000_000;
  private static final Map<String, String> EXAMPLES = new LinkedHashMap<>();

  static {
    EXAMPLES.put("thermal", "thermal:cpu-thermal");
    EXAMPLES.put("hwmon", "hwmon:cpu_thermal/temp1");
    EXAMPLES.put("iio", "iio:bme280/temp");
    EXAMPLES.put("w1", "w1:28-0316a2794dff");
    EXAMPLES.put("kernel", "kernel:load");
    EXAMPLES.put("gpio", "gpio:17");
    EXAMPLES.put("bme280", "bme280:1/0x76/temperature");
    EXAMPLES.put("bmp280", "bmp280:1/0x76/pressure");
    EXAMPLES.put("ads1115", "ads1115:1/0x48/0");
    EXAMPLES.put("packets", "packets:eth0");
    EXAMPLES.put("stdin", "stdin");
    EXAMPLES.put("file", "file:/var/log/readings.csv");
  }

  private SourceCatalog() {}

  /** Checks the settings, touching no device. A bad one is a {@link SettingException}. */
  public static LiveSource of(SourceSettings settings) {
    String source = settings.source();
    int colon = source.indexOf(':');
    String kind = colon < 0 ? source : source.substring(0, colon);
    String address = colon < 0 ? "" : source.substring(colon + 1);
    checkForm(source, kind, address);
    File sysfs = settings.sysfs().toFile();
    switch (kind) {
      case "stdin" -> {
        SourceKeys.allowOnly(SourceKeys.TEXT, kind, settings);
        return new PipeSource(System.in, kind, settings.input());
      }
      case "file" -> {
        SourceKeys.allowOnly(SourceKeys.TEXT, kind, settings);
        return new FileSource(new File(address), settings.input());
      }
      case "packets" -> {
        SourceKeys.allowOnly(List.of("filter", "snap_length", "column", "weight"), kind, settings);
        return new PacketSource(address, settings);
      }
      case "gpio" -> {
        SourceKeys.allowOnly(List.of("debounce"), kind, settings);
        Long debounce = settings.debounceNanos();
        return new PiSensors(sysfs).gpio(address, debounce == null ? 0 : debounce);
      }
      case "bme280", "bmp280" -> {
        return polled(kind, new PiSensors(sysfs).bme280(address), settings);
      }
      case "ads1115" -> {
        return polled(kind, new PiSensors(sysfs).ads1115(address), settings);
      }
      default -> {
        return polled(kind, KernelSensors.of(kind, address, sysfs), settings);
      }
    }
  }

  private static void checkForm(String source, String kind, String address) {
    String example = EXAMPLES.get(kind);
    if (example == null) {
      boolean path = kind.contains("/") || kind.contains(".");
      throw new SettingException(
          "source",
          "no kind of source \""
              + kind
              + "\"; the nearest is "
              + (path ? "file:" + source : Nearest.of(kind, EXAMPLES.keySet()))
              + ", of "
              + String.join(", ", EXAMPLES.keySet()));
    }
    if (kind.equals(example) ? !source.equals(kind) : address.isBlank() || address.contains("\0")) {
      throw new SettingException("source", "\"" + source + "\" must have the form of " + example);
    }
  }

  private static LiveSource polled(String kind, Sensor sensor, SourceSettings settings) {
    SourceKeys.allowOnly(List.of("every"), kind, settings);
    Long every = settings.everyNanos();
    if (every != null && every <= 0) {
      throw new SettingException("every", "must be longer than zero");
    }
    return new PolledSource(settings.source(), sensor, every == null ? DEFAULT_PERIOD : every);
  }

  /**
   * Sources for the sensors under {@code sysfs}, or for kernel counters where there are none, by
   * stream name. A name holds only ASCII letters, digits, hyphens and underscores.
   */
  public static Map<String, String> discover(Path sysfs) {
    Map<String, String> streams = new LinkedHashMap<>();
    for (String source : KernelSensors.discover(sysfs.toFile())) {
      char[] letters = source.substring(source.indexOf(':') + 1).toCharArray();
      for (int i = 0; i < letters.length; i++) {
        char c = letters[i];
        letters[i] = c == '_' || (c < 0x80 && Character.isLetterOrDigit(c)) ? c : '-';
      }
      String stem = new String(letters);
      String name = stem;
      for (int copy = 2; streams.containsKey(name); copy++) {
        name = stem + "-" + copy;
      }
      streams.put(name, source);
    }
    return streams;
  }
}
