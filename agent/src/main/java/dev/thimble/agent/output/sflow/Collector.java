package dev.thimble.agent.output.sflow;

import dev.thimble.agent.net.Endpoint;
import dev.thimble.agent.net.Traffic;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Deque;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Packs samples into datagrams and sends them. Each starts with these big-endian words:
 *
 * <pre>
 * 5, 1 (IPv4) or 2 (IPv6), agent address, sub-agent, sequence, uptime in ms, number of samples
 * </pre>
 */
final class Collector {
  // With its UDP and IP headers, less than the 1,280 bytes that every IPv6 link and tunnel carries.
  static final int MAX_DATAGRAM = 1200;

  private static final int VERSION = 5;
  // A whole window at once would overflow a collector's socket buffer.
  private static final long GAP_NANOS = TimeUnit.MILLISECONDS.toNanos(1);
  private static final long LONGEST_BURST = TimeUnit.SECONDS.toNanos(2);

  final Traffic traffic = new Traffic();

  private final Endpoint endpoint;

  private final int subAgent;
  private final long start = System.nanoTime();
  private volatile @Nullable DatagramSocket socket;
  // A collector takes another address for another agent, so the first one stays.
  private @Nullable InetAddress agentAddress;
  private int sequence;

  Collector(Endpoint endpoint, @Nullable InetAddress chosenAddress, int subAgent) {
    this.endpoint = endpoint;
    agentAddress = chosenAddress;
    this.subAgent = subAgent;
  }

  /** The agent's address, if the collector can be reached. Sends nothing. */
  InetAddress findRoute() throws IOException {
    return agentAddress(endpoint.resolve().get(0));
  }

  /** Sends the samples. After a failure, {@code samples} holds those that did not go. */
  void send(Deque<byte[]> samples) throws IOException {
    if (samples.isEmpty()) {
      return;
    }
    // Found anew each time, since a board's network comes late and changes.
    InetSocketAddress target = endpoint.resolve().get(0);
    InetAddress agent = agentAddress(target);
    // Not connected: that would fail a later datagram for each one that found no listener.
    DatagramSocket out = socket == null ? new DatagramSocket() : socket;
    socket = out;
    long bytes = 0;
    for (byte[] sample : samples) {
      bytes += sample.length;
    }
    long gap = Math.min(GAP_NANOS, LONGEST_BURST / (1 + bytes / MAX_DATAGRAM));
    ByteBuffer datagram = ByteBuffer.allocate(MAX_DATAGRAM);
    while (!samples.isEmpty()) {
      int count = pack(datagram.clear(), agent, samples);
      out.send(new DatagramPacket(datagram.array(), datagram.position(), target));
      traffic.add(datagram.position() + (target.getAddress() instanceof Inet4Address ? 28 : 48));
      sequence++;
      for (; count > 0; count--) {
        samples.remove();
      }
      LockSupport.parkNanos(gap);
    }
  }

  void close() {
    DatagramSocket open = socket;
    if (open != null) {
      open.close();
    }
  }

  // Returns how many of the first samples fit.
  private int pack(ByteBuffer datagram, InetAddress agent, Deque<byte[]> samples) {
    datagram.putInt(VERSION).putInt(agent instanceof Inet4Address ? 1 : 2).put(agent.getAddress());
    datagram.putInt(subAgent).putInt(sequence + 1);
    datagram.putInt((int) TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start));
    int countAt = datagram.position();
    datagram.putInt(0);
    int count = 0;
    for (byte[] sample : samples) {
      if (sample.length > datagram.remaining()) {
        break;
      }
      datagram.put(sample);
      count++;
    }
    datagram.putInt(countAt, count);
    return count;
  }

  private InetAddress agentAddress(InetSocketAddress target) throws IOException {
    try (DatagramSocket probe = new DatagramSocket()) {
      probe.connect(target);
      agentAddress = agentAddress == null ? probe.getLocalAddress() : agentAddress;
      return agentAddress;
    } catch (UncheckedIOException e) {
      throw new IOException(e.getMessage(), e);
    }
  }
}
