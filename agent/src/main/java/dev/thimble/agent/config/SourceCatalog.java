package dev.thimble.agent.config;

import dev.thimble.agent.source.LiveSource;
import dev.thimble.agent.source.PipeSource;
import dev.thimble.agent.source.SourceRequest;
import dev.thimble.agent.source.alsa.AlsaSource;
import dev.thimble.agent.source.exec.ExecSource;
import dev.thimble.agent.source.file.FileSource;
import dev.thimble.agent.source.iio.IioSource;
import dev.thimble.agent.source.mqtt.MqttSource;
import dev.thimble.agent.source.packets.PacketSource;
import dev.thimble.agent.source.pi.PiSensors;
import dev.thimble.agent.source.serial.SerialSource;
import dev.thimble.agent.source.sysfs.KernelSensors;
import dev.thimble.agent.support.Nearest;
import dev.thimble.agent.support.SettingException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** The catalog of live sources. Only the classes of the kinds in use are loaded. */
public final class SourceCatalog {
  private static final List<Kind> KINDS =
      List.of(
          new Kind("thermal:cpu-thermal", request -> KernelSensors.of(request)),
          new Kind("hwmon:cpu_thermal/temp1", request -> KernelSensors.of(request)),
          new Kind("iio:bme280/temp", request -> KernelSensors.of(request)),
          new Kind("iio-buffer:adxl355", request -> IioSource.of(request)),
          new Kind("alsa:hw:1,0", request -> AlsaSource.of(request)),
          new Kind("w1:28-0316a2794dff", request -> KernelSensors.of(request)),
          new Kind("kernel:load", request -> KernelSensors.of(request)),
          new Kind("gpio:17", request -> PiSensors.of(request)),
          new Kind("bme280:1/0x76/temperature", request -> PiSensors.of(request)),
          new Kind("bmp280:1/0x76/pressure", request -> PiSensors.of(request)),
          new Kind("ads1115:1/0x48/0", request -> PiSensors.of(request)),
          new Kind("packets:eth0", request -> PacketSource.of(request)),
          new Kind("serial:/dev/ttyUSB0", request -> SerialSource.of(request)),
          new Kind("exec", request -> ExecSource.of(request)),
          new Kind("mqtt:zigbee2mqtt/+", request -> MqttSource.of(request)),
          new Kind("stdin", request -> PipeSource.of(request)),
          new Kind("file:/var/log/readings.csv", request -> FileSource.of(request)));

  // The factories are lambdas, since a method reference would load its class at once.
  private record Kind(String example, Function<SourceRequest, LiveSource> factory) {}

  private SourceCatalog() {}

  /**
   * Reads a source's keys, touching no device. A bad one is noted, or a {@link SettingException}.
   */
  public static LiveSource of(SourceRequest request) {
    String name = request.kind();
    List<String> names = new ArrayList<>();
    for (Kind kind : KINDS) {
      names.add(kind.example().split(":", -1)[0]);
    }
    if (!names.contains(name)) {
      boolean path = name.contains("/") || name.contains(".");
      String nearest = path ? "file:" + request.source() : Nearest.of(name, names);
      throw new SettingException(
          "source",
          "no kind of source \""
              + name
              + "\"; the nearest is "
              + nearest
              + ", of "
              + String.join(", ", names));
    }
    Kind kind = KINDS.get(names.indexOf(name));
    String address = request.address();
    if (name.equals(kind.example())
        ? !request.source().equals(name)
        : address.isBlank() || address.contains("\0")) {
      throw new SettingException(
          "source", "\"" + request.source() + "\" must have the form of " + kind.example());
    }
    return kind.factory().apply(request);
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
