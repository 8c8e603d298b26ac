package dev.thimble.agent.source.iio;

import dev.thimble.agent.source.sysfs.IioDevices;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.Nearest;
import java.io.File;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Where the chosen channels stand in a scan.
 *
 * @param channels in the order in which they were chosen
 * @param stamp the scan's time, if the device gives it
 * @param bytes the length of a scan
 * @param unit that of all the channels, if they share one that is known
 */
record ScanLayout(List<Field> channels, @Nullable Field stamp, int bytes, @Nullable String unit) {
  static final String TIMESTAMP = "timestamp";

  /** One channel, whose value is (reading + {@code offset}) × {@code scale}. */
  record Field(String name, ScanType type, int position, double offset, double scale) {}

  /** The names of a device's scan elements, {@link #TIMESTAMP} among them. */
  static List<String> elementsOf(File device) {
    TreeSet<String> names = new TreeSet<>();
    for (String file : Attributes.list(new File(device, "scan_elements"))) {
      if (file.startsWith("in_") && file.endsWith("_en") && file.length() > "in__en".length()) {
        names.add(file.substring("in_".length(), file.length() - "_en".length()));
      }
    }
    List<String> ordered = new ArrayList<>(names);
    ordered.sort(
        Comparator.comparingDouble(name -> Attributes.number(file(device, name, "index"))));
    return ordered;
  }

  /** One of an element's files: {@code en}, {@code index} or {@code type}. */
  static File file(File device, String element, String what) {
    return new File(device, "scan_elements/in_" + element + "_" + what);
  }

  /** The layout with these channels, by name or number, or with all if there are none. */
  static ScanLayout of(File device, List<String> wanted) {
    List<String> elements = elementsOf(device);
    List<String> chosen = choose(device, elements, wanted);
    Field[] fields = new Field[chosen.size()];
    Field stamp = null;
    int length = 0;
    int widest = 1;
    for (String name : elements) {
      if (!chosen.contains(name) && !name.equals(TIMESTAMP)) {
        continue;
      }
      File typeFile = file(device, name, "type");
      ScanType type = ScanType.parse(Attributes.text(typeFile), typeFile);
      int position = roundUp(length, type.bytes());
      length = position + type.bytes();
      widest = Math.max(widest, type.bytes());
      if (name.equals(TIMESTAMP)) {
        stamp = new Field(name, type, position, 0, 1);
      } else {
        double offset = Attributes.number(IioDevices.attribute(device, name, "offset"), 0);
        double scale = Attributes.number(IioDevices.attribute(device, name, "scale"), 1);
        fields[chosen.indexOf(name)] = new Field(name, type, position, offset, scale);
      }
    }
    return new ScanLayout(List.of(fields), stamp, roundUp(length, widest), unitOf(device, chosen));
  }

  private static List<String> choose(File device, List<String> elements, List<String> wanted) {
    List<String> names = new ArrayList<>(elements);
    names.remove(TIMESTAMP);
    if (names.isEmpty()) {
      throw new InputException(device + ": its buffer has no channel to read");
    }
    List<String> chosen = new ArrayList<>();
    for (String given : wanted) {
      int number = given.matches("[1-9]\\d{0,3}") ? Integer.parseInt(given) : Integer.MAX_VALUE;
      String name = number <= names.size() ? names.get(number - 1) : given;
      if (!names.contains(name)) {
        throw new InputException("no channel \"" + name + "\"; " + Nearest.among(name, names));
      }
      if (!chosen.contains(name)) {
        chosen.add(name);
      }
    }
    return chosen.isEmpty() ? names : chosen;
  }

  private static @Nullable String unitOf(File device, List<String> chosen) {
    String type = IioDevices.typeOf(chosen.get(0));
    for (String name : chosen) {
      // Without a scale, a reading is a count.
      if (!IioDevices.typeOf(name).equals(type)
          || Attributes.text(IioDevices.attribute(device, name, "scale")).isEmpty()) {
        return null;
      }
    }
    return switch (type) {
      case "accel" -> "m/s²";
      case "anglvel" -> "rad/s";
      case "voltage" -> "mV";
      case "current" -> "mA";
      case "pressure" -> "kPa";
      default -> null;
    };
  }

  private static int roundUp(int length, int multiple) {
    return (length + multiple - 1) / multiple * multiple;
  }

  /** The channels' names. */
  List<String> names() {
    return channels.stream().map(Field::name).toList();
  }
}
