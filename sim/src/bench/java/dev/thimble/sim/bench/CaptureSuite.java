package dev.thimble.sim.bench;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Live capture beside plain tcpdump, on the loopback of a network namespace of its own. */
final class CaptureSuite implements Suite {
  private static final int SECONDS = 3;
  private static final String SPACE = "thimble-bench-" + ProcessHandle.current().pid();

  /**
   * Sends UDP packets of 100 bytes to itself, at a given rate, and writes to a file the rate it
   * kept.
   */
  static final class Sender {
    public static void main(String[] args) throws IOException {
      long rate = Long.parseLong(args[0]);
      try (DatagramChannel sink = DatagramChannel.open();
          DatagramChannel out = DatagramChannel.open()) {
        out.connect(
            sink.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
                .getLocalAddress());
        ByteBuffer payload = ByteBuffer.allocateDirect(58);
        long start = System.nanoTime();
        for (long sent = 0; sent < rate * SECONDS; sent++) {
          if (sent % 64 == 0) {
            LockSupport.parkNanos(start + sent * 1_000_000_000 / rate - System.nanoTime());
          }
          out.write(payload.clear());
        }
        Files.writeString(
            Path.of(args[1]),
            Long.toString(rate * SECONDS * 1_000_000_000 / (System.nanoTime() - start)));
      }
    }
  }

  private record Loss(long packets, long keptRate) {
    @Override
    public String toString() {
      return Table.text(packets) + " at " + Table.text(Math.round(keptRate / 1000.0)) + "k/s";
    }

    String verdict(Loss peer) {
      boolean slower = keptRate < 0.9 * peer.keptRate();
      return slower && packets <= peer.packets()
          ? "not the same rate"
          : Target.verdict(packets <= peer.packets());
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
            "`packets:lo`",
            "result",
            "`packets:lo/busy`",
            "result");
    Path config = Files.createTempFile("thimble-bench", ".toml");
    Processes.seconds(List.of("ip", "netns", "add", SPACE));
    try {
      Processes.seconds(inside("ip", "link", "set", "lo", "up"));
      for (long rate : new long[] {20_000, 100_000, 200_000, 500_000}) {
        Loss theirs =
            lost(rate, "(\\d+) packets captured", "tcpdump", "-i", "lo", "-w", "/dev/null");
        Loss prompt = lostByAgent(rate, config, "packets:lo");
        Loss busy = lostByAgent(rate, config, "packets:lo/busy");
        table.row(rate, theirs, prompt, prompt.verdict(theirs), busy, busy.verdict(theirs));
      }
    } finally {
      Processes.seconds(List.of("ip", "netns", "delete", SPACE));
      Files.delete(config);
    }
  }

  private static Loss lostByAgent(long rate, Path config, String source)
      throws IOException, InterruptedException {
    Files.writeString(config, "[[stream]]\nwindow = \"1s\"\nsource = \"" + source + "\"\n");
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
      long lost = rate * SECONDS;
      for (Matcher count = Pattern.compile(counts).matcher(capture.stop()); count.find(); ) {
        lost -= Long.parseLong(count.group(1));
      }
      return new Loss(lost, Long.parseLong(Files.readString(kept)));
    } finally {
      Files.delete(kept);
    }
  }

  private static List<String> inside(String... command) {
    List<String> all = new ArrayList<>(List.of("ip", "netns", "exec", SPACE));
    all.addAll(List.of(command));
    return all;
  }
}
