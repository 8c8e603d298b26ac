package dev.thimble.agent.source.sysfs;

import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.Nearest;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * One kind of device under sysfs. Devices are found by name, because their numbers change between
 * boots. Those that share a name are told apart as {@code NAME@PLACE}.
 */
abstract class Subsystem {
  final String kind;
  final File folder;
  private final String advice;

  /** A device, and where it is attached: a bus address if it has one, else its folder's name. */
  record Device(File folder, String name, String place) {
    boolean answersTo(String wanted) {
      return wanted.equals(name)
          || wanted.equals(name + "@" + place)
          || wanted.equals(name + "@" + folder.getName());
    }
  }

  Subsystem(String kind, File folder, String advice) {
    this.kind = kind;
    this.folder = folder;
    this.advice = advice;
  }

  /** The name of the device in a folder, or nothing if it is not a sensor. */
  abstract String nameOf(File device);

  /** What may follow the device's name in a source: {@code /temp1}, or the empty text. */
  List<String> channelsOf(File device) {
    return List.of("");
  }

  /** Every source of this kind that exists now. */
  final List<String> sources() {
    List<Device> devices = devices();
    List<String> sources = new ArrayList<>();
    for (Device device : devices) {
      String label = device.name();
      if (matches(devices, label).size() > 1) {
        label += "@" + device.place();
      }
      if (matches(devices, label).size() > 1) {
        label = device.name() + "@" + device.folder().getName();
      }
      for (String channel : channelsOf(device.folder())) {
        sources.add(kind + ":" + label + channel);
      }
    }
    return sources;
  }

  /** The folder of the one device that has this name and channel. */
  final File find(String name, String channel) {
    List<File> found = new ArrayList<>();
    for (Device device : matches(devices(), name)) {
      if (channelsOf(device.folder()).contains(channel)) {
        found.add(device.folder());
      }
    }
    if (found.size() == 1) {
      return found.get(0);
    }
    List<String> sources = sources();
    String all = String.join(", ", sources);
    if (!found.isEmpty()) {
      throw new InputException(found.size() + " devices have this name; choose one of " + all);
    }
    String missing = "not found in " + folder;
    if (sources.isEmpty()) {
      throw new InputException(missing + ", which has no sensors; " + advice);
    }
    String hint =
        sources.size() == 1
            ? "there is only " + all
            : Nearest.among(kind + ":" + name + channel, sources);
    throw new InputException(missing + "; " + hint);
  }

  private static List<Device> matches(List<Device> devices, String wanted) {
    List<Device> matches = new ArrayList<>();
    for (Device device : devices) {
      if (device.answersTo(wanted)) {
        matches.add(device);
      }
    }
    return matches;
  }

  private List<Device> devices() {
    List<Device> devices = new ArrayList<>();
    for (String entry : list(folder)) {
      File device = new File(folder, entry);
      String name = nameOf(device);
      if (!name.isEmpty()) {
        devices.add(new Device(device, name, placeOf(device)));
      }
    }
    return devices;
  }

  private String placeOf(File device) {
    try {
      File link = new File(device, "device");
      File parent =
          link.exists() ? link.getCanonicalFile() : device.getCanonicalFile().getParentFile();
      boolean attached =
          parent != null
              && !parent.equals(folder.getCanonicalFile())
              && !List.of(kind, "device").contains(parent.getName());
      return parent != null && attached ? parent.getName() : device.getName();
    } catch (IOException e) {
      return device.getName();
    }
  }

  /** The names in a folder, in order; none if it is missing. */
  static String[] list(File folder) {
    String[] names = folder.list();
    if (names == null) {
      return new String[0];
    }
    Arrays.sort(names);
    return names;
  }

  /** The letters that a channel starts with: {@code temp} of {@code temp1}. */
  static String typeOf(String channel) {
    int end = 0;
    while (end < channel.length() && channel.charAt(end) >= 'a' && channel.charAt(end) <= 'z') {
      end++;
    }
    return channel.substring(0, end);
  }
}
