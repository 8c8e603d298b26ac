package dev.thimble.agent.source.pi;

import dev.thimble.agent.source.LiveSource;
import dev.thimble.agent.source.SourceRequest;
import dev.thimble.agent.source.sensor.PolledSource;
import dev.thimble.agent.source.sensor.Sensor;
import dev.thimble.agent.support.Nearest;
import dev.thimble.agent.support.SettingException;
import java.io.File;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The sensors that are driven through Pi4J. Making one only reads its address. */
public final class PiSensors {
  private static final Map<File, PiSensors> MACHINES = new ConcurrentHashMap<>();

  private final Board board;
  private final Pins pins;

  PiSensors(Board board) {
    this.board = board;
    pins = new Pins(board);
  }

  /** The line or the chip that a stream asks for. */
  public static LiveSource of(SourceRequest request) {
    PiSensors sensors =
        MACHINES.computeIfAbsent(
            request.sysfs().toFile(),
            sysfs -> new PiSensors(new LinuxBoard(new File("/dev"), sysfs, LinuxBoard::machine)));
    String address = request.address();
    if (request.kind().equals("gpio")) {
      Long debounce = request.keys().span("debounce", true);
      return sensors.gpio(address, debounce == null ? 0 : debounce);
    }
    boolean adc = request.kind().equals("ads1115");
    return PolledSource.of(request, adc ? sensors.ads1115(address) : sensors.bme280(address));
  }

  /** A line such as {@code 17}. */
  public LiveSource gpio(String address, long debounceNanos) {
    return new GpioSource(pins, address, debounceNanos);
  }

  /** A quantity such as {@code 1/0x76/temperature}. */
  public Sensor bme280(String address) {
    String[] parts = split(address, 3, "bme280:1/0x76/temperature");
    int bus = bus(parts[0]);
    int chip = number(parts[1], 0x76, 0x77, "a BME280's address, 0x76 or 0x77");
    String quantity = oneOf(parts[2], List.of("temperature", "pressure", "humidity"), "quantity");
    return switch (quantity) {
      case "temperature" ->
          new ChipSensor(
              quantity, "°C", () -> board.chip(bus, chip), r -> new Bme280(r)::temperature);
      case "pressure" ->
          new ChipSensor(quantity, "Pa", () -> board.chip(bus, chip), r -> new Bme280(r)::pressure);
      default ->
          new ChipSensor(quantity, "%", () -> board.chip(bus, chip), r -> new Bme280(r)::humidity);
    };
  }

  /** An input such as {@code 1/0x48/0}, or with a range {@code 1/0x48/0-1/0.256}. */
  public Sensor ads1115(String address) {
    String[] parts = split(address, 4, "ads1115:1/0x48/0");
    int bus = bus(parts[0]);
    int chip = number(parts[1], 0x48, 0x4B, "an ADS1115's address, from 0x48 to 0x4b");
    String input = oneOf(parts[2], Ads1115.INPUTS, "input");
    String range = parts.length > 3 ? oneOf(parts[3], Ads1115.RANGES, "range") : "4.096";
    return new ChipSensor(
        "voltage", "V", () -> board.chip(bus, chip), r -> new Ads1115(r, input, range)::volts);
  }

  private static String[] split(String address, int most, String example) {
    String[] parts = address.split("/", -1);
    if (parts.length < 3 || parts.length > most) {
      throw new SettingException(
          "source",
          "\"" + address + "\" is not a bus, an address and what to read, as in " + example);
    }
    return parts;
  }

  private static int bus(String text) {
    return number(text, 0, 9999, "an I2C bus number such as 1");
  }

  static int number(String text, int least, int most, String what) {
    int number = -1;
    if (text.matches("0[xX]\\p{XDigit}{1,4}")) {
      number = Integer.parseInt(text.substring(2), 16);
    } else if (text.matches("[0-9]{1,4}")) {
      number = Integer.parseInt(text);
    }
    if (number < least || number > most) {
      throw new SettingException("source", "\"" + text + "\" is not " + what);
    }
    return number;
  }

  static String oneOf(String text, List<String> names, String what) {
    if (!names.contains(text)) {
      throw new SettingException(
          "source", "no " + what + " \"" + text + "\"; " + Nearest.among(text, names));
    }
    return text;
  }
}
