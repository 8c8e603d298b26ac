package dev.thimble.agent.source.pi;

import com.pi4j.boardinfo.util.BoardInfoHelper;
import com.pi4j.io.gpio.digital.DigitalInput;
import com.pi4j.io.gpio.digital.PullResistance;
import com.pi4j.io.i2c.I2C;
import com.pi4j.library.gpiod.internal.GpioDContext;
import com.pi4j.plugin.gpiod.provider.gpio.digital.GpioDDigitalInputProvider;
import com.pi4j.plugin.linuxfs.provider.i2c.LinuxFsI2CProvider;
import dev.thimble.agent.support.InputException;
import java.io.File;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;

/**
 * The real board. Looks for the usual mistakes before Pi4J is loaded, and explains its failures.
 */
final class RaspberryPi implements Board {
  private static final String NEEDS =
      "Pi4J 2.8 needs a Raspberry Pi that it knows, with ARMv7 or aarch64, glibc 2.33 or later, and"
          + " a temporary folder from which it may run its native library";

  private final File dev;
  private final File sysfs;

  /** Loads Pi4J on first use. */
  private static final class Shared {
    static final Board PI4J =
        new Pi4jBoard(LinuxFsI2CProvider::newInstance, GpioDDigitalInputProvider::newInstance);

    private Shared() {}
  }

  RaspberryPi(File dev, File sysfs) {
    this.dev = dev;
    this.sysfs = sysfs;
  }

  @Override
  public I2C chip(int bus, int address) {
    File node = new File(dev, "i2c-" + bus);
    if (!node.exists()) {
      List<String> buses = nodes("i2c-");
      throw new InputException(
          "there is no "
              + node
              + (buses.isEmpty() ? "" : ", only " + String.join(", ", buses))
              + "; on a Raspberry Pi, turn I2C on with: sudo raspi-config nonint do_i2c 0");
    }
    requireAccess(node, "i2c");
    // After a refusal here, Pi4J would send this chip's writes to the chip that it used before.
    String client = bus + "-" + Integer.toHexString(0x10000 | address).substring(1);
    if (new File(sysfs, "bus/i2c/devices/" + client + "/driver").exists()) {
      throw new InputException(
          "a kernel driver owns this chip; read it as an iio: or hwmon: source, or remove its"
              + " dtoverlay from config.txt");
    }
    return throughPi4j(() -> Shared.PI4J.chip(bus, address), "");
  }

  @Override
  public DigitalInput line(int number, PullResistance pull, long debounceMicros) {
    List<String> chips = nodes("gpiochip");
    if (chips.isEmpty()) {
      throw new InputException(
          "there is no " + new File(dev, "gpiochip0") + "; gpio sources need a Raspberry Pi");
    }
    requireAccess(new File(dev, chips.get(0)), "gpio");
    return throughPi4j(
        () -> {
          // Pi4J's listener quits if it starts before its line is set up. It takes this lock first.
          synchronized (GpioDContext.getInstance()) {
            return Shared.PI4J.line(number, pull, debounceMicros);
          }
        },
        "; gpioinfo shows whether the line exists and whether something else holds it");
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

  private static <T> T throughPi4j(Supplier<T> opening, String hint) {
    try {
      if (!BoardInfoHelper.runningOnRaspberryPi()) {
        throw new InputException("this board is not known to Pi4J; " + NEEDS);
      }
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
  static String rootCause(Throwable fault) {
    Throwable cause = fault.getCause();
    if (cause != null) {
      return rootCause(cause);
    }
    String message = fault.getMessage();
    return message == null ? fault.getClass().getSimpleName() : message.replace('\n', ' ');
  }
}
