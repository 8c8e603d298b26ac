package dev.thimble.agent.source.pi;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.thimble.agent.source.process.Child;
import dev.thimble.agent.source.process.ErrorLines;
import dev.thimble.agent.support.InputException;
import java.io.File;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * The real board. Looks for the usual mistakes before Pi4J is loaded, and explains its failures.
 */
final class LinuxBoard implements Board {
  private static final String NEEDS =
      "Pi4J 2.8 needs ARMv7 or aarch64, glibc 2.33 or later, and a temporary folder from which it"
          + " may run its native library";
  private static final Map<String, Chip> CHIPS = new HashMap<>();

  private final File dev;
  private final File sysfs;
  private final Supplier<String> machine;

  /** The processor is what {@code machine} says, in the words of {@code uname -m}. */
  LinuxBoard(File dev, File sysfs, Supplier<String> machine) {
    this.dev = dev;
    this.sysfs = sysfs;
    this.machine = machine;
  }

  /** This machine's processor. On ARMv6, Java says only "arm", and /proc/cpuinfo says 7. */
  static String machine() {
    String known = System.getProperty("os.arch", "");
    if (!known.equals("arm")) {
      return known;
    }
    try (Child uname = Child.start(List.of("uname", "-m"), Child.Limit.NONE, new ErrorLines())) {
      return new String(uname.readAllBytes(), UTF_8).strip();
    } catch (IOException e) {
      throw new InputException("uname -m failed, so it is not known whether Pi4J can run here", e);
    }
  }

  @Override
  public Chip chip(int bus, int address) {
    File node = new File(dev, "i2c-" + bus);
    if (!node.exists()) {
      requireProcessor();
      List<String> buses = nodes("i2c-");
      throw new InputException(
          "there is no "
              + node
              + (buses.isEmpty() ? "" : ", only " + String.join(", ", buses))
              + "; on a Raspberry Pi, turn I2C on with: sudo raspi-config nonint do_i2c 0");
    }
    requireAccess(node, "i2c");
    String client = bus + "-" + Integer.toHexString(0x10000 | address).substring(1);
    if (new File(sysfs, "bus/i2c/devices/" + client + "/driver").exists()) {
      throw new InputException(
          "a kernel driver owns this chip; read it as an iio: or hwmon: source, or remove its"
              + " dtoverlay from config.txt");
    }
    synchronized (CHIPS) {
      return CHIPS.computeIfAbsent(
          client, key -> throughPi4j(() -> new SmbusChip(node, bus, address), ""));
    }
  }

  @Override
  public Line line(int number, Edge edge, Pull pull) {
    requirePins();
    return throughPi4j(
        () -> new GpiodLine(number, edge, pull),
        "; gpioinfo shows whether the line exists and whether something else holds it");
  }

  @Override
  public boolean isHeldByAnotherAgent(int number) {
    requirePins();
    return throughPi4j(() -> GpiodLine.isHeldByAnotherAgent(number), "");
  }

  private void requirePins() {
    List<String> chips = nodes("gpiochip");
    if (chips.isEmpty()) {
      throw new InputException(
          "there is no " + new File(dev, "gpiochip0") + "; gpio sources need a Raspberry Pi");
    }
    requireAccess(new File(dev, chips.get(0)), "gpio");
  }

  private List<String> nodes(String prefix) {
    String[] names = dev.list((folder, name) -> name.startsWith(prefix));
    return names == null ? List.of() : Arrays.stream(names).sorted().toList();
  }

  private static void requireAccess(File node, String group) {
    if (!node.canRead() || !node.canWrite()) {
      throw new InputException(
          node
              + ": permission denied; join its group and start again: sudo usermod -aG "
              + group
              + " "
              + System.getProperty("user.name"));
    }
  }

  /**
   * Pi4J's libraries hold ARMv7 instructions, and Java cannot catch the signal that those raise.
   */
  private void requireProcessor() {
    String processor = machine.get();
    if (processor.matches("armv[456].*")) {
      throw new InputException(
          "Pi4J's native code needs ARMv7, and this board is "
              + processor
              + " (ARMv6: a Pi Zero W or Pi 1); load the chip's kernel driver with a dtoverlay, and"
              + " read it as an iio: or hwmon: source");
    }
  }

  private <T> T throughPi4j(Supplier<T> opening, String hint) {
    requireProcessor();
    try {
      return opening.get();
    } catch (InputException e) {
      throw e;
    } catch (LinkageError e) {
      throw new InputException("Pi4J cannot start: " + rootCause(e) + "; " + NEEDS, e);
    } catch (RuntimeException e) {
      throw new InputException("Pi4J cannot open it: " + rootCause(e) + hint, e);
    }
  }

  /** The words of the innermost failure, which Pi4J wraps several times. */
  private static String rootCause(Throwable fault) {
    Throwable cause = fault.getCause();
    if (cause != null) {
      return rootCause(cause);
    }
    String message = fault.getMessage();
    return message == null ? fault.getClass().getSimpleName() : message.replace('\n', ' ');
  }
}
