package dev.thimble.sim.bench;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Pattern;

/** Live capture beside plain tcpdump, on a veth pair in a network namespace of its own. */
final class CaptureSuite implements Suite {
  private static final int SECONDS = 2;
  private static final int BURST = 32;
  private static final int FRAGMENT_BYTES = 64;
  private static final int IP_HEADER = 20;
  private static final int UDP_HEADER = 8;
  private static final String FAR_ADDRESS = "10.9.0.2";
  private static final String SPACE = "thimble-bench-" + ProcessHandle.current().pid();

  /**
   * Sends frames of 98 bytes down the pair, at a given rate, and writes to a file the rate it kept.
   * They are fragments of larger datagrams, since a system call for each would not reach the rate.
   */
  static final class Sender {
    public static void main(String[] args) throws IOException {
      long rate = Long.parseLong(args[0]);
      try (DatagramChannel out = DatagramChannel.open(StandardProtocolFamily.INET)) {
        out.connect(new InetSocketAddress(FAR_ADDRESS, 9));
        ByteBuffer payload = ByteBuffer.allocateDirect(BURST * FRAGMENT_BYTES - UDP_HEADER);
        long start = System.nanoTime();
        for (long sent = 0; sent < rate * SECONDS; sent += BURST) {
          LockSupport.parkNanos(start + sent * 1_000_000_000 / rate - System.nanoTime());
          out.write(payload.clear());
        }
        Files.writeString(
            Path.of(args[1]),
            Long.toString(rate * SECONDS * 1_000_000_000 / (System.nanoTime() - start)));
      }
    }
  }

  /** The late packets came out only at the stop, though the link had been quiet for 1.5 s. */
  private record Loss(long packets, long late, long keptRate) {
    @Override
    public String toString() {
      return Table.text(packets) + " at " + Table.text(Math.round(keptRate / 1000.0)) + "k/s";
    }

    String verdict(long asked, Loss peer) {
      boolean met = packets <= peer.packets();
      return met && Math.min(keptRate, peer.keptRate()) < 0.95 * asked
          ? "the rate was not kept"
          : Target.verdict(met);
    }
  }

  @Override
  public void run(Report report) throws IOException, InterruptedException {
    if (!System.getProperty("user.name").equals("root")
        || !Processes.isInstalled("tcpdump")
        || !Processes.isInstalled("ip")) {
      report.skip(
          "live capture", "tcpdump", Target.atMost(1), "it needs root, tcpdump and iproute2");
      return;
    }
    Processes.seconds(List.of(Processes.agent(), "run", "--help"));
    Table table =
        report.table(
            "drops",
            "packets a second, asked",
            "`tcpdump -w /dev/null`",
            "`packets:far`",
            "result",
            "late",
            "`packets:far/busy`",
            "result",
            "late");
    Path config = Files.createTempFile("thimble-bench", ".toml");
    Processes.seconds(List.of("ip", "netns", "add", SPACE));
    try {
      layCable();
      for (long rate : new long[] {100_000, 400_000}) {
        Loss theirs =
            lost(rate, "(\\d+) packets captured", "tcpdump", "-i", "far", "-w", "/dev/null", "udp");
        Loss prompt = lostByAgent(rate, config, "packets:far");
        Loss busy = lostByAgent(rate, config, "packets:far/busy");
        table.row(
            rate,
            theirs,
            prompt,
            prompt.verdict(rate, theirs),
            prompt.late(),
            busy,
            busy.verdict(rate, theirs),
            busy.late());
      }
    } finally {
      Processes.seconds(List.of("ip", "netns", "delete", SPACE));
      Files.delete(config);
    }
  }

  /** Nothing has the far address, so the sender pays for no receiver but the capture. */
  private static void layCable() throws IOException, InterruptedException {
    for (String command :
        List.of(
            "link add near type veth peer name far",
            "address add 10.9.0.1/24 dev near",
            "link set near up mtu " + (IP_HEADER + FRAGMENT_BYTES),
            "link set far up",
            "neighbour add " + FAR_ADDRESS + " lladdr 02:00:00:00:00:02 dev near")) {
      Processes.seconds(inside(("ip " + command).split(" ")));
    }
  }

  private static Loss lostByAgent(long rate, Path config, String source)
      throws IOException, InterruptedException {
    Files.writeString(
        config,
"""
[[stream]]
source = "%s"
filter = "udp"
window = "1s"
top = ["src:bytes"]
count_distinct = ["src"]
"""
            .formatted(source));
    return lost(rate, "\"seen\":(\\d+)", Processes.agent(), "run", config.toString());
  }

  private static Loss lost(long rate, String counts, String... capturing)
      throws IOException, InterruptedException {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    Path kept = Files.createTempFile("thimble-bench", ".rate");
    try (Watched capture = new Watched(inside(capturing))) {
      Thread.sleep(1500);
      Processes.seconds(
          inside(
              java,
              "-cp",
              System.getProperty("java.class.path"),
              Sender.class.getName(),
              Long.toString(rate),
              kept.toString()));
      Thread.sleep(1500);
      long onTime = sum(counts, capture.printed());
      long all = sum(counts, capture.stop());
      return new Loss(rate * SECONDS - all, all - onTime, Long.parseLong(Files.readString(kept)));
    } finally {
      Files.delete(kept);
    }
  }

  private static long sum(String counts, String text) {
    return Pattern.compile(counts)
        .matcher(text)
        .results()
        .mapToLong(count -> Long.parseLong(count.group(1)))
        .sum();
  }

  private static List<String> inside(String... command) {
    List<String> all = new ArrayList<>(List.of("ip", "netns", "exec", SPACE));
    all.addAll(List.of(command));
    return all;
  }
}
