package dev.thimble.agent.source.packets;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.ForwardingReader;
import dev.thimble.agent.format.capture.Captures;
import dev.thimble.agent.format.io.ByteInput;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.source.LiveSource;
import dev.thimble.agent.source.SourceRequest;
import dev.thimble.agent.source.process.Programs;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The packets of a network interface, captured by tcpdump. It hands over each packet at once, or
 * for {@code eth0/busy} in blocks, which spares it a system call for each. Its signal to flush a
 * block is not used, since that corrupts the capture if it comes within a write.
 */
public final class PacketSource implements LiveSource {
  public static final Setting<Long> SNAP_LENGTH =
      Setting.whole("snap_length", "BYTES", "The bytes to keep of each packet.", 1, 262_144);

  private static final long DEFAULT_SNAP_LENGTH = 128;
  private static final int LONGEST_FRAME = 1514;
  // Thimble's own, and pcap's.
  private static final int RECORD_HEADERS = 24 + 16;
  private static final String BUSY = "/busy";
  private static final int KERNEL_BUFFER_KIB = 8192;

  private final String source;
  private final String device;
  private final boolean busy;
  private final long snap;
  private final ReadOptions options;
  private final List<String> arguments;

  /** Reads the keys for capturing on {@code eth0} or {@code eth0/busy}. */
  public static LiveSource of(SourceRequest request) {
    return new PacketSource(request);
  }

  private PacketSource(SourceRequest request) {
    String address = request.address();
    String filter = request.keys().text("filter");
    Settings settings =
        request
            .keys()
            .settings(
                List.of(SNAP_LENGTH, ReadOptions.COLUMN, ReadOptions.PER, ReadOptions.WEIGHT));
    busy = address.endsWith(BUSY);
    device = busy ? address.substring(0, address.length() - BUSY.length()) : address;
    if (device.isEmpty() || device.contains("/")) {
      throw new SettingException(
          "source", "\"" + address + "\" is not an interface, as in eth0 or eth0/busy");
    }
    source = request.source();
    options = ReadOptions.of(settings);
    allow("column", options.column(), Captures.COLUMNS);
    allow("weight", options.weight(), Captures.WEIGHTS);
    snap = settings.get(SNAP_LENGTH, DEFAULT_SNAP_LENGTH);
    arguments = new ArrayList<>(List.of("-n", "-i", device, "-s", Long.toString(snap)));
    arguments.addAll(List.of("-B", "" + KERNEL_BUFFER_KIB, "--immediate-mode", "-w", "-"));

    if (filter != null && filter.contains("\0")) {
      throw new SettingException("filter", "must not hold a zero byte");
    }
    if (filter != null && !filter.isBlank()) {
      arguments.addAll(List.of("--", filter));
    }
  }

  private static void allow(String key, @Nullable String value, List<String> allowed) {
    if (value != null && !allowed.contains(value.toLowerCase(Locale.ROOT))) {
      throw new SettingException(
          key, "packets have no \"" + value + "\"; it may be " + String.join(", ", allowed));
    }
  }

  @Override
  public EventReader open() {
    return open(busy);
  }

  private EventReader open(boolean inBlocks) {
    if (Programs.find("tcpdump") == null) {
      throw new InputException("tcpdump is missing; install it: sudo apt install tcpdump");
    }
    List<String> command =
        new ArrayList<>(inBlocks ? List.of("tcpdump") : List.of("tcpdump", "-U"));
    command.addAll(arguments);
    Lag lag = new Lag(KERNEL_BUFFER_KIB * 1024L, snap);
    Tcpdump tcpdump = Tcpdump.start(command, lag);
    try {
      EventReader packets = Captures.open(new ByteInput(tcpdump, source), options);
      if (packets == null) {
        throw ended(
            tcpdump, Objects.requireNonNullElse(tcpdump.awaitFault(), "tcpdump was stopped"));
      }
      return new Reader(packets, tcpdump, lag);
    } catch (RuntimeException e) {
      tcpdump.close();
      throw e;
    }
  }

  private InputException ended(Tcpdump tcpdump, String why) {
    String advice =
        switch (tcpdump.child().complaint()) {
          case PERMISSION_DENIED, NOT_PERMITTED ->
              "; capturing needs root or CAP_NET_RAW, under systemd AmbientCapabilities=CAP_NET_RAW";
          case NO_SUCH_DEVICE -> "; the interfaces are " + String.join(", ", interfaces());
          case INTERFACE_DOWN -> "; bring it up with ip link set";
          case OTHER ->
              arguments.contains("--") && tcpdump.child().endedWith(1)
                  ? "; man pcap-filter has the syntax of the key filter"
                  : "";
          default -> "";
        };
    return new InputException(why + advice);
  }

  private static List<String> interfaces() {
    List<String> names = new ArrayList<>(List.of("any"));
    try {
      for (String line : Files.readAllLines(Path.of("/proc/self/net/dev"))) {
        if (line.contains(":")) {
          names.add(line.substring(0, line.indexOf(':')).strip());
        }
      }
    } catch (IOException e) {
      names.add("and those of tcpdump -D");
    }
    return names;
  }

  @Override
  public EventShape shape() {
    return Captures.SHAPE;
  }

  @Override
  public String check(Consumer<EventShape> admit) {
    try (EventReader reader = open(false)) {
      CompletableFuture.delayedExecutor(1, TimeUnit.SECONDS, Runnable::run).execute(reader::close);
      return reader.next()
          ? "capturing; the first packet has " + reader.wholeValue() + " bytes"
          : "capturing; no packet within 1 s";
    }
  }

  private final class Reader extends ForwardingReader {
    private final EventReader packets;
    private final Tcpdump tcpdump;
    private final Lag lag;
    private volatile boolean advised;

    Reader(EventReader packets, Tcpdump tcpdump, Lag lag) {
      this.lag = lag;
      this.packets = packets;
      this.tcpdump = tcpdump;
    }

    @Override
    protected EventReader current() {
      return packets;
    }

    @Override
    public boolean next() {
      if (packets.next()) {
        lag.passed(packets.time());
        return true;
      }
      String why = tcpdump.awaitFault();
      if (why == null) {
        return false;
      }
      throw ended(tcpdump, why);
    }

    @Override
    public boolean hasReady() {
      return packets.hasReady();
    }

    @Override
    public long dropped() {
      if (!busy && !advised && tcpdump.dropped() > 0) {
        advised = true;
        Diagnostics.warn(
            source + ": packets are dropped; " + source + BUSY + " takes a higher rate");
      }
      // The kernel sees each packet of the loopback twice, going and coming; tcpdump keeps one.
      return device.equals("lo") ? (tcpdump.dropped() + 1) / 2 : tcpdump.dropped();
    }

    @Override
    public void close() {
      tcpdump.close();
    }
  }

  /** The most bytes that a kept packet of this source takes, on an Ethernet. */
  public static int recordBytes(LiveSource source) {
    return RECORD_HEADERS
        + (int)
            Math.min(
                LONGEST_FRAME, source instanceof PacketSource live ? live.snap : LONGEST_FRAME);
  }
}
