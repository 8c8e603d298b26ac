package dev.thimble.agent.net;

import java.io.BufferedInputStream;
import java.io.FilterInputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Inet6Address;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.net.SocketAddress;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Counts the IP bytes that connections cause, both ways. What passes a socket is exact, TLS
 * included. Packet headers are an estimate, since Java cannot see packets; a retransmission is not
 * seen at all. Thread-safe.
 */
public final class Traffic {
  /** The IPv4 and TCP headers of a packet, with time stamps. */
  public static final int HEADERS = 52;

  /** A connection's three opening packets with their options, and its four closing ones. */
  public static final int OPEN_AND_CLOSE = 7 * HEADERS + 16;

  /** Two questions to a name server, and their answers. */
  public static final int NAME_LOOKUP = 400;

  /** A usual TLS handshake, with a chain of three RSA certificates. */
  public static final int TLS_HANDSHAKE = 6500;

  /** The notice with which a server ends TLS, which nobody reads, and the resets that follow. */
  public static final int TLS_CLOSE = 4 * HEADERS + 31;

  private static final int MORE_FOR_IPV6 = 20;
  private static final int SEGMENT = 1400;
  private static final int UNANSWERED_TRY = 3 * (HEADERS + 8);

  // Set a little above what captures show. A write is mostly acknowledged by its answer, but the
  // first few that overtake an answer get packets of their own, as every answer does.
  private static final double PACKETS_A_WRITE = 1.25;
  private static final double PACKETS_AN_EARLY_WRITE = 2;
  private static final int EARLY_WRITES = 4;
  private static final double PACKETS_A_READ = 2;
  private static final double PACKETS_AN_ANSWER = 1.15;

  private final AtomicLong bytes = new AtomicLong();
  private final AtomicLong prepaid = new AtomicLong();

  /** All that was counted. */
  public long bytes() {
    return bytes.get();
  }

  /** Counts bytes that pass no {@link #newSocket}. */
  public void add(long more) {
    bytes.addAndGet(more);
  }

  /**
   * Counts the packets of so many answers to one write. They may come one by one and still be read
   * together, so the reads that follow count only beyond these.
   */
  public void expectAnswers(int answers) {
    long headers = (long) (answers * PACKETS_AN_ANSWER * HEADERS);
    add(headers);
    prepaid.set(headers);
  }

  /** About what is counted for writing so many bytes, and reading a short answer. */
  public static long ofExchange(long written, long read) {
    return written
        + read
        + headersOf(written, PACKETS_A_WRITE, HEADERS)
        + headersOf(read, PACKETS_A_READ, HEADERS);
  }

  /** A socket, not yet connected, whose traffic is counted. It uses no proxy. */
  public Socket newSocket() {
    return new CountedSocket();
  }

  // The packets of one write or read. Every second full segment is acknowledged.
  private static long headersOf(long length, double leastPackets, int headers) {
    long fullSegments = length / SEGMENT;
    return (long) Math.ceil((leastPackets + 1.5 * (double) fullSegments) * headers);
  }

  private final class CountedSocket extends Socket {
    private final AtomicInteger unanswered = new AtomicInteger();
    private int headers = HEADERS;
    private @Nullable InputStream in;

    CountedSocket() {
      super(Proxy.NO_PROXY);
    }

    @Override
    public void connect(SocketAddress peer, int timeout) throws IOException {
      if (peer instanceof InetSocketAddress address
          && address.getAddress() instanceof Inet6Address) {
        headers += MORE_FOR_IPV6;
      }
      try {
        super.connect(peer, timeout);
      } finally {
        add((isConnected() ? OPEN_AND_CLOSE : UNANSWERED_TRY) * (long) headers / HEADERS);
      }
    }

    // The buffer makes one read of each packet, however the reader takes it apart.
    @Override
    public synchronized InputStream getInputStream() throws IOException {
      if (in == null) {
        in =
            new BufferedInputStream(
                new FilterInputStream(super.getInputStream()) {
                  @Override
                  public int read(byte[] into, int from, int count) throws IOException {
                    int length = super.read(into, from, count);
                    unanswered.set(0);
                    long more = length <= 0 ? 0 : headersOf(length, PACKETS_A_READ, headers);
                    long paid =
                        Math.min(more, prepaid.getAndUpdate(left -> Math.max(0, left - more)));
                    add(Math.max(0, length) + more - paid);
                    return length;
                  }
                });
      }
      return in;
    }

    @Override
    public OutputStream getOutputStream() throws IOException {
      return new FilterOutputStream(super.getOutputStream()) {
        @Override
        public void write(byte[] written, int from, int count) throws IOException {
          int before = unanswered.getAndIncrement();
          boolean early = before > 0 && before <= EARLY_WRITES;
          add(count + headersOf(count, early ? PACKETS_AN_EARLY_WRITE : PACKETS_A_WRITE, headers));
          out.write(written, from, count);
        }

        @Override
        public void write(int one) throws IOException {
          write(new byte[] {(byte) one}, 0, 1);
        }
      };
    }
  }
}
