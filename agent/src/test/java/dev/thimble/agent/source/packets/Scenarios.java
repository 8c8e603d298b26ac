package dev.thimble.agent.source.packets;

import static dev.thimble.agent.source.Live.await;
import static dev.thimble.agent.source.Live.meanwhile;
import static dev.thimble.agent.source.Live.take;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.Flow;
import dev.thimble.agent.source.Live;
import dev.thimble.agent.source.LiveSource;
import dev.thimble.core.testing.Allocations;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/** What {@link PacketSourceTest} runs in a JVM inside a network namespace of its own. */
final class Scenarios {
  private static final String FILTER = "udp and dst port 9";

  private Scenarios() {}

  public static void main(String[] arguments) throws Exception {
    ip("link add near type veth peer name far");
    ip("address add 10.9.0.1/24 dev near");
    for (String device : new String[] {"lo", "near", "far"}) {
      ip("link set " + device + " up");
    }
    ip("neighbour add 10.9.0.2 lladdr 02:00:00:00:00:02 dev near");
    Scenarios.class.getDeclaredMethod(arguments[0]).invoke(null);
  }

  static void packetsKeepTheirWireLengthAndFlow() throws Exception {
    EventReader reader = source("near", FILTER).open();
    send("10.9.0.2", 10, 1, 50);
    send("10.9.0.2", 9, 2, 1000);
    assertThat(take(reader, 2)).containsOnly(14.0 + 20 + 8 + 1000);
    Flow flow = new Flow();
    reader.flow(flow);
    assertThat(flow.dstPort()).isEqualTo(9);
    assertThat(reader.recordLength()).isBetween(128, 200);
    CompletableFuture<Boolean> next = meanwhile(reader::next);
    reader.close();
    assertThat(next.get()).isFalse();
    await(() -> tcpdumps().findAny().isEmpty());
  }

  static void whatAStalledReaderLosesIsInDropped() throws Exception {
    int sent = 150_000;
    EventReader reader = source("near", FILTER).open();
    // The first packet makes the agent ask for counts while tcpdump is held up in a write.
    send("10.9.0.2", 9, 1, 100);
    take(reader, 1);
    send("10.9.0.2", 9, sent, 100);
    AtomicLong seen = new AtomicLong();
    CompletableFuture<Boolean> reading =
        meanwhile(
            () -> {
              while (reader.next()) {
                assertThat(reader.value()).isEqualTo(142);
                seen.incrementAndGet();
              }
              return true;
            });
    await(() -> seen.get() + reader.dropped() >= sent || reading.isDone());
    reader.close();
    reading.get();
    assertThat(reader.dropped()).isPositive();
    assertThat(seen.get() + reader.dropped()).isEqualTo(sent);
    assertThat(reader.skipped()).isZero();
  }

  static void theLoopbackCountsEachPacketOnce() throws Exception {
    int sent = 100_000;
    EventReader reader = source("lo", FILTER).open();
    send("127.0.0.1", 9, sent, 10);
    AtomicLong seen = new AtomicLong();
    meanwhile(
        () -> {
          while (reader.next()) {
            seen.incrementAndGet();
          }
          return true;
        });
    await(() -> seen.get() + reader.dropped() >= sent - 1);
    assertThat(seen.get() + reader.dropped()).isBetween(sent - 1L, sent + 1L);
    reader.close();
  }

  static void aBusyLinkHandsOverItsLastBlockAtTheEnd() throws Exception {
    LiveSource source = source("near/busy", FILTER);
    assertThat(Live.check(source)).startsWith("capturing");
    CompletableFuture<EventReader> opening = meanwhile(source::open);
    while (!opening.isDone()) {
      send("10.9.0.2", 9, 1, 100);
      Thread.sleep(5);
    }
    EventReader reader = opening.get();
    send("10.9.0.2", 9, 3, 200);
    Thread.sleep(500);
    reader.close();
    int last = 0;
    while (reader.next()) {
      last += reader.value() == 242 ? 1 : 0;
    }
    assertThat(last).isEqualTo(3);
    assertThat(reader.skipped()).isZero();
  }

  static void readingAllocatesNothing() throws IOException {
    try (EventReader reader = source("near", FILTER).open()) {
      send("10.9.0.2", 9, 10_000, 100);
      Runnable packets =
          () -> {
            for (int i = 0; i < 2000; i++) {
              reader.next();
            }
          };
      assertThat(Allocations.inSteadyState(packets)).isZero();
    }
  }

  static void aDeadTcpdumpIsReportedAndCanBeStartedAgain() throws Exception {
    LiveSource source = source("near", FILTER);
    try (EventReader reader = source.open()) {
      tcpdumps().forEach(ProcessHandle::destroyForcibly);
      assertThatThrownBy(reader::next).hasMessage("tcpdump was killed by signal 9");
    }
    try (EventReader reader = source.open()) {
      send("10.9.0.2", 9, 1, 100);
      take(reader, 1);
      ip("link delete near");
      assertThatThrownBy(reader::next).hasMessageContaining("interface disappeared");
    }
    await(() -> tcpdumps().findAny().isEmpty());
  }

  static void mistakesAreExplainedAndAFilterStaysText() throws IOException {
    assertThat(Live.check(source("near", FILTER))).startsWith("capturing");
    assertThatThrownBy(() -> Live.check(source("eth7", FILTER)))
        .hasMessageContainingAll("No such device", "near");
    Path file = Files.createTempDirectory("filter").resolve("made");
    for (String filter : new String[] {"udp prot 9", "-w " + file, "udp; touch " + file}) {
      assertThatThrownBy(() -> Live.check(source("near", filter)))
          .hasMessageContainingAll("syntax error", "pcap-filter");
    }
    assertThat(file).doesNotExist();
    Files.delete(file.getParent());
  }

  static void captureUntilKilled() {
    EventReader reader = source("near", FILTER).open();
    System.out.println("capturing");
    reader.next();
  }

  private static Stream<ProcessHandle> tcpdumps() {
    return ProcessHandle.current()
        .children()
        .filter(child -> child.info().command().orElse("").endsWith("tcpdump"));
  }

  private static LiveSource source(String device, String filter) {
    return Live.source("packets:" + device, filter == null ? "" : "filter = '" + filter + "'");
  }

  private static void send(String address, int port, int count, int bytes) throws IOException {
    DatagramPacket packet =
        new DatagramPacket(new byte[bytes], bytes, InetAddress.getByName(address), port);
    try (DatagramSocket socket = new DatagramSocket()) {
      for (int i = 0; i < count; i++) {
        socket.send(packet);
      }
    }
  }

  private static void ip(String command) throws IOException, InterruptedException {
    assertThat(new ProcessBuilder(("ip " + command).split(" ")).inheritIO().start().waitFor())
        .isZero();
  }
}
