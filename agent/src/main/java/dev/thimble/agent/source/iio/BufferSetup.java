package dev.thimble.agent.source.iio;

import dev.thimble.agent.source.sysfs.IioDevices;
import dev.thimble.agent.support.Formatting;
import dev.thimble.agent.support.InputException;
import java.io.File;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Sets a device's buffer up, in the order that the kernel needs, and puts it back as it was. */
final class BufferSetup {
  private static final String FREQUENCY = "sampling_frequency";
  private static final double SECONDS_BUFFERED = 4;
  private static final int LEAST_SCANS_BUFFERED = 128;
  private static final int MOST_SCANS_BUFFERED = 1 << 16;
  private static final double WAKEUPS_A_SECOND = 8;
  private static final double RATE_TOLERANCE = 0.01;

  private final File device;
  private final ScanLayout layout;
  private final Attributes attributes = new Attributes();
  private final Map<String, File> triggers = new LinkedHashMap<>();

  BufferSetup(File device, ScanLayout layout) {
    this.device = device;
    this.layout = layout;
    for (String entry : Attributes.list(device.getParentFile())) {
      File folder = new File(device.getParentFile(), entry);
      if (entry.startsWith("trigger")) {
        triggers.put(Attributes.text(new File(folder, "name")), folder);
      }
    }
  }

  /** Chooses the channels, the trigger and the rate, and returns the rate that the device took. */
  double configure(@Nullable String trigger, @Nullable Double rate) {
    attributes.set(new File(device, "buffer/enable"), "0", "");
    // Off before on, for chips that take one channel at a time.
    for (boolean on : new boolean[] {false, true}) {
      for (String element : ScanLayout.elementsOf(device)) {
        if (on == (layout.names().contains(element) || element.equals(ScanLayout.TIMESTAMP))) {
          attributes.set(ScanLayout.file(device, element, "en"), on ? "1" : "0", "");
        }
      }
    }
    return chooseRate(frequencyFile(chooseTrigger(trigger)), rate);
  }

  /** The folder of the trigger in use, if there is one. */
  private @Nullable File chooseTrigger(@Nullable String wanted) {
    File current = new File(device, "trigger/current_trigger");
    // A driver names the chip's own "data ready" signal after the device.
    String own =
        Attributes.text(new File(device, "name"))
            + "-dev"
            + device.getName().substring("iio:device".length());
    boolean lacksOne = current.exists() && Attributes.text(current).isEmpty();
    String name = wanted == null && lacksOne && triggers.containsKey(own) ? own : wanted;
    if (name != null) {
      if (!triggers.containsKey(name)) {
        throw new InputException("no trigger \"" + name + "\"; " + triggersInWords());
      }
      attributes.set(current, name, "; this device cannot use that trigger");
    }
    return triggers.get(Attributes.text(current));
  }

  private String triggersInWords() {
    return triggers.isEmpty()
        ? "root can make one: modprobe iio-trig-hrtimer;"
            + " mkdir /sys/kernel/config/iio/triggers/hrtimer/NAME"
        : "the triggers are " + String.join(", ", triggers.keySet());
  }

  // A timer sets the pace whatever the chip's own rate is.
  private File frequencyFile(@Nullable File trigger) {
    if (trigger != null && new File(trigger, FREQUENCY).exists()) {
      return new File(trigger, FREQUENCY);
    }
    File own = IioDevices.attribute(device, layout.names().get(0), FREQUENCY);
    return own.exists() ? own : new File(device, "buffer/" + FREQUENCY);
  }

  private double chooseRate(File file, @Nullable Double wanted) {
    String offered = Attributes.text(new File(file.getPath() + "_available"));
    String advice = offered.isEmpty() ? "" : "; it offers " + offered;
    if (wanted != null && file.exists() && Attributes.number(file, 0) != wanted) {
      attributes.set(file, Formatting.plain(wanted), advice);
    }
    double rate = Attributes.number(file, wanted == null ? 0 : wanted);
    if (wanted != null && Math.abs(rate - wanted) > RATE_TOLERANCE * wanted) {
      throw new InputException(
          "the device runs at "
              + Formatting.plain(rate)
              + " Hz, not at the sample_rate of "
              + Formatting.plain(wanted)
              + advice);
    }
    if (rate <= 0) {
      throw new InputException("the device does not tell its rate; give sample_rate");
    }
    return rate;
  }

  /** Asks for stamps that setting the clock cannot move, and says whether the device has them. */
  boolean useMonotonicClock() {
    File clock = new File(device, "current_timestamp_clock");
    if (layout.stamp() == null || !clock.exists()) {
      return false;
    }
    attributes.set(clock, "monotonic", "");
    return true;
  }

  /** Starts the capture. */
  void enable(double rate) {
    File length = new File(device, "buffer/length");
    double scans =
        Math.max(LEAST_SCANS_BUFFERED, Math.min(MOST_SCANS_BUFFERED, rate * SECONDS_BUFFERED));
    if (Attributes.number(length, 0) < scans) {
      attributes.set(length, "" + (long) scans, "");
    }
    File watermark = new File(device, "buffer/watermark");
    if (watermark.exists()) {
      long batch = (long) Math.max(1, Math.min(scans / 2, rate / WAKEUPS_A_SECOND));
      attributes.set(watermark, "" + batch, "");
    }
    File trigger = new File(device, "trigger/current_trigger");
    attributes.set(
        new File(device, "buffer/enable"),
        "1",
        trigger.exists() && Attributes.text(trigger).isEmpty()
            ? "; name a trigger: " + triggersInWords()
            : "; the chip may not take these channels together, or see dmesg");
  }

  /** Undoes all of the above. */
  void restore() {
    attributes.restore();
  }
}
