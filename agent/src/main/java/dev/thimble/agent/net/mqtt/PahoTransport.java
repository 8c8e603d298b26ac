package dev.thimble.agent.net.mqtt;

import dev.thimble.agent.net.Tls;
import dev.thimble.agent.net.Traffic;
import java.io.BufferedOutputStream;
import java.io.FilterInputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.eclipse.paho.client.mqttv3.internal.NetworkModule;

/**
 * A connected socket, as Paho's transport. Its own transports wake up every second, cannot be
 * stopped while they connect, and fail on a host name with an underscore.
 */
final class PahoTransport implements NetworkModule {
  private static final int CONNECT_MILLIS = 4_000;
  private static final int HANDSHAKE_MILLIS = 10_000;

  private final Socket plain;
  private final Socket socket;
  private final Subscriber subscriber;
  // Paho 1.2.5 leaks a spinning thread if the peer hangs up before CONNECT is written, as a proxy
  // with no broker behind it does. So nothing is read until then.
  private final CountDownLatch written = new CountDownLatch(1);

  private final AtomicInteger packetsToJoin = new AtomicInteger();

  private PahoTransport(Socket plain, Socket socket, Subscriber subscriber) {
    this.subscriber = subscriber;
    this.plain = plain;
    this.socket = socket;
  }

  /** Tries each address of the broker. */
  static PahoTransport connect(Broker broker, Subscriber subscriber) throws IOException {
    IOException failure = new IOException("it has no address");
    broker.traffic().add(broker.url().endpoint().needsLookup() ? Traffic.NAME_LOOKUP : 0);
    for (InetSocketAddress address : broker.url().endpoint().resolve()) {
      Socket plain = broker.traffic().newSocket();
      try {
        plain.connect(address, CONNECT_MILLIS);
        plain.setTcpNoDelay(true);
        plain.setSoTimeout(HANDSHAKE_MILLIS);
        Tls tls = broker.tls();
        Socket socket = tls == null ? plain : tls.secure(plain, broker.url().endpoint());
        plain.setSoTimeout(0);
        broker.traffic().add(tls == null ? 0 : Traffic.TLS_CLOSE);
        return new PahoTransport(plain, socket, subscriber);
      } catch (IOException e) {
        boolean reached = plain.isConnected();
        plain.close();
        if (reached) {
          throw e;
        }
        failure = e;
      }
    }
    throw failure;
  }

  @Override
  public void start() {}

  @Override
  public InputStream getInputStream() throws IOException {
    return new FilterInputStream(new PublishFilter(socket.getInputStream(), subscriber)) {
      @Override
      public int available() {
        return 0;
      }

      @Override
      public int read() throws IOException {
        awaitFirstWrite();
        return in.read();
      }

      @Override
      public int read(byte[] into, int from, int count) throws IOException {
        awaitFirstWrite();
        return in.read(into, from, count);
      }
    };
  }

  @Override
  public OutputStream getOutputStream() throws IOException {
    return new FilterOutputStream(new BufferedOutputStream(socket.getOutputStream())) {
      @Override
      public void flush() throws IOException {
        if (packetsToJoin.getAndUpdate(left -> Math.max(0, left - 1)) <= 1) {
          out.flush();
        }
      }

      @Override
      public void write(byte[] bytes, int from, int count) throws IOException {
        written.countDown();
        out.write(bytes, from, count);
      }
    };
  }

  /** Sends the next so many packets together, which spares headers. All of them must follow. */
  void join(int packets) {
    packetsToJoin.set(packets);
  }

  /** Never waits, as closing the TLS layer would for a write that is stuck. From any thread. */
  void cut() throws IOException {
    plain.close();
  }

  /** Only for Paho: before it has started its threads, the reader must go on waiting. */
  @Override
  public void stop() throws IOException {
    cut();
    written.countDown();
  }

  @Override
  public String getServerURI() {
    return MqttConnection.ANY_URL;
  }

  private void awaitFirstWrite() throws IOException {
    try {
      written.await();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    }
  }
}
