package dev.thimble.agent.source.serial;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.format.Traces;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.source.FirstRecord;
import dev.thimble.agent.source.LiveSource;
import dev.thimble.agent.source.SourceRequest;
import dev.thimble.agent.source.process.Child;
import dev.thimble.agent.source.process.DeviceFile;
import dev.thimble.agent.source.process.ErrorLines;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.IoFaults;
import dev.thimble.agent.support.settings.Keys;
import java.io.File;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A serial port. Each opening sets it anew, since a port forgets its settings when unplugged. */
public final class SerialSource implements LiveSource {
  private static final long USUAL_BAUD = 9600;
  // Opening resets an Arduino, which takes 2 s to start, and its first line is no reading.
  private static final int CHECK_SECONDS = 8;
  private static final List<Long> BAUDS =
      List.of(
          50L,
          75L,
          110L,
          134L,
          150L,
          200L,
          300L,
          600L,
          1200L,
          1800L,
          2400L,
          4800L,
          9600L,
          19_200L,
          38_400L,
          57_600L,
          115_200L,
          230_400L,
          460_800L,
          500_000L,
          576_000L,
          921_600L,
          1_000_000L,
          1_152_000L,
          1_500_000L,
          2_000_000L,
          2_500_000L,
          3_000_000L,
          3_500_000L,
          4_000_000L);
  // 8N1 with no flow control. Without hupcl, an Arduino is not reset again by the next opening.
  private static final List<String> RAW =
      List.of(
          "raw",
          "-echo",
          "-echonl",
          "-iexten",
          "cs8",
          "-parenb",
          "-cstopb",
          "-crtscts",
          "clocal",
          "cread",
          "-hupcl");
  private static final Child.Limit STTY_LIMIT = new Child.Limit(10_000_000_000L, false);

  private final File port;
  private final long baud;
  private final long silence;
  private ReadOptions options;
  private volatile @Nullable DeviceFile connected;

  /** Reads the keys {@code baud} and {@code timeout}, and those of all text. */
  public static LiveSource of(SourceRequest request) {
    return new SerialSource(request);
  }

  private SerialSource(SourceRequest request) {
    Keys keys = request.keys();
    port = new File(request.address());
    baud = Objects.requireNonNullElse(keys.whole("baud"), USUAL_BAUD);
    if (!BAUDS.contains(baud)) {
      keys.fault("baud", baud + " is not a standard speed; those are " + BAUDS);
    }
    silence = Objects.requireNonNullElse(keys.span("timeout", false), 0L);
    options = request.textOptions().joinedMidLine();
  }

  @Override
  public EventReader open() {
    DeviceFile device = connect();
    connected = device;
    return events(device, options);
  }

  @Override
  public @Nullable String heard() {
    DeviceFile device = connected;
    if (device == null) {
      return null;
    }
    return device.heardNoise() ? wrongSpeed() : device.heard();
  }

  private String wrongSpeed() {
    return port + " sends noise at " + baud + " baud; set baud to the device's speed";
  }

  @Override
  public void preferColumn(String name) {
    options = options.preferring(name);
  }

  private EventReader events(DeviceFile device, ReadOptions how) {
    try {
      return device.events(in -> Traces.openLive(in, port.getPath(), how));
    } catch (InputException e) {
      throw device.heardNoise() ? new InputException(wrongSpeed(), e) : e;
    }
  }

  private DeviceFile connect() {
    requireUsable();
    List<String> command = new ArrayList<>(List.of("stty", "-F", port.getAbsolutePath()));
    command.add(Long.toString(baud));
    command.addAll(RAW);
    try (Child stty = Child.start(command, STTY_LIMIT, new ErrorLines())) {
      if (!stty.succeeded()) {
        throw cannotSet(stty);
      }
    } catch (InterruptedIOException e) {
      throw IoFaults.cannot("set", port, e);
    }
    return new DeviceFile(port, silence);
  }

  private void requireUsable() {
    if (!port.exists()) {
      throw new InputException(port + ": no such port; " + ports());
    }
    if (!DeviceFile.isOne(port)) {
      throw new InputException(port + " is not a serial port; a file or a pipe is file:" + port);
    }
  }

  private InputException cannotSet(Child stty) {
    String why = stty.awaitFault();
    String advice =
        switch (stty.complaint()) {
          case PERMISSION_DENIED ->
              "; join its group: sudo usermod -aG dialout " + System.getProperty("user.name");
          case NOT_PERMITTED -> "; under systemd, allow it with DeviceAllow=" + port + " r";
          case BUSY -> "; another program holds it, such as a serial monitor or ModemManager";
          default -> "";
        };
    return new InputException(port + ": cannot set it to " + baud + " baud: " + why + advice);
  }

  private static String ports() {
    List<String> found = new ArrayList<>();
    for (String folder : List.of("/dev/serial/by-id", "/dev")) {
      for (String name : Objects.requireNonNullElse(new File(folder).list(), new String[0])) {
        if (!folder.equals("/dev") || name.matches("(tty(USB|ACM|AMA)|serial)[0-9]+")) {
          found.add(folder + "/" + name);
        }
      }
    }
    Collections.sort(found);
    return found.isEmpty() ? "is it plugged in?" : "there are " + String.join(", ", found);
  }

  @Override
  public @Nullable EventShape shape() {
    return null;
  }

  @Override
  public boolean mayHavePackets() {
    return false;
  }

  @Override
  public boolean canWait() {
    return false;
  }

  @Override
  public String check(Consumer<EventShape> admit) {
    requireUsable();
    if (DeviceFile.isReadByAnotherAgent(port)) {
      return DeviceFile.LEFT_ALONE;
    }
    try (DeviceFile device = connect()) {
      Optional<String> first =
          FirstRecord.await(() -> events(device, options.withQuiet(true)), admit, CHECK_SECONDS);
      if (first.isEmpty() && device.heardNoise()) {
        throw new InputException(wrongSpeed());
      }
      return baud
          + " baud; "
          + first.orElse(FirstRecord.noneWithin(CHECK_SECONDS) + "; " + device.heard());
    }
  }
}
