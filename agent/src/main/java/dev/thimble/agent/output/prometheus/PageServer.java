package dev.thimble.agent.output.prometheus;

import dev.thimble.agent.support.Backoff;
import dev.thimble.agent.support.FaultLog;
import dev.thimble.agent.support.IoFaults;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;

/**
 * Serves one page over HTTP from one thread, which waits for no client and sleeps when there is
 * none. When clients are too many or hold too much, the oldest gives way to the newest.
 *
 * <p>The JDK's {@code com.sun.net.httpserver} was measured in its place, in an agent with one
 * stream on OpenJDK 17 for x86-64. It added 3.6 MB to the peak resident set, where this adds 0.6
 * MB. And it reads requests with a thread that blocks, so one client that sent half a line stalled
 * every scrape.
 */
final class PageServer implements Runnable {
  static final int MAX_CLIENTS = 256;

  private static final long MAX_HELD_BYTES = 1 << 20;
  private static final long CLIENT_NANOS = TimeUnit.SECONDS.toNanos(30);

  private static final long CLOSE_MILLIS = 2_000;

  private final Supplier<byte[]> page;
  private final ServerSocketChannel listener;
  private final Selector selector;
  private final FaultLog faultLog;
  private final Thread thread;
  private final Deque<Exchange> clients = new ArrayDeque<>();
  private final ByteBuffer scratch = ByteBuffer.allocate(2048);
  private final Backoff backoff = new Backoff(10, 1_000);
  private volatile boolean closed;

  PageServer(String subject, InetSocketAddress address, Supplier<byte[]> page) throws IOException {
    this.page = page;
    listener = bind(address);
    selector = Selector.open();
    listener.configureBlocking(false).register(selector, SelectionKey.OP_ACCEPT);
    faultLog = new FaultLog(subject);
    thread = new Thread(this, subject + " server");
  }

  static ServerSocketChannel bind(InetSocketAddress address) throws IOException {
    // Left to itself, Java takes 0.0.0.0 to mean every IPv6 address too.
    ServerSocketChannel channel =
        address.getAddress() instanceof Inet4Address
            ? ServerSocketChannel.open(StandardProtocolFamily.INET)
            : ServerSocketChannel.open();
    try {
      return channel.bind(address, 4 * MAX_CLIENTS);
    } catch (IOException e) {
      channel.close();
      throw e;
    } catch (IllegalArgumentException e) {
      channel.close();
      throw new IOException("this machine has no IPv6", e);
    }
  }

  void start() {
    thread.setDaemon(true);
    thread.start();
  }

  void close() {
    closed = true;
    selector.wakeup();
    try {
      thread.join(CLOSE_MILLIS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public void run() {
    try (selector;
        listener) {
      while (!closed) {
        serveRound();
      }
      while (!clients.isEmpty()) {
        dismiss(clients.element());
      }
    } catch (IOException e) {
      faultLog.report("it stopped serving: " + IoFaults.reason(e));
    }
  }

  private void serveRound() throws IOException {
    while (!clients.isEmpty() && clients.element().ageNanos() >= CLIENT_NANOS) {
      dismiss(clients.element());
    }
    if (clients.isEmpty()) {
      selector.select();
    } else {
      long left = CLIENT_NANOS - clients.element().ageNanos();
      selector.select(Math.max(1, TimeUnit.NANOSECONDS.toMillis(left)));
    }
    for (SelectionKey key : selector.selectedKeys()) {
      if (key.attachment() instanceof Exchange client) {
        serve(client);
      } else if (key.isValid()) {
        accept();
      }
    }
    selector.selectedKeys().clear();
  }

  // One in each round, so that a crowd cannot push out a client whose request has arrived.
  private void accept() throws IOException {
    SocketChannel channel;
    try {
      channel = listener.accept();
    } catch (IOException e) {
      faultLog.report("cannot take a client: " + IoFaults.reason(e));
      if (!clients.isEmpty()) {
        dismiss(clients.element());
      }
      LockSupport.parkNanos(backoff.nextNanos());
      return;
    }
    if (channel != null) {
      if (clients.size() == MAX_CLIENTS) {
        dismiss(clients.element());
      }
      SelectionKey key = channel.configureBlocking(false).register(selector, SelectionKey.OP_READ);
      Exchange client = new Exchange(channel, key);
      key.attach(client);
      clients.add(client);
      faultLog.clear();
      backoff.reset();
    }
  }

  private void serve(Exchange client) throws IOException {
    boolean goesOn;
    try {
      goesOn = client.advance(scratch, page);
    } catch (IOException e) {
      goesOn = false;
    }
    if (!goesOn) {
      dismiss(client);
    } else if (client.heldBytes() > 0) {
      shedHeldAnswers();
    }
  }

  // The newest answer stays whatever its size.
  private void shedHeldAnswers() throws IOException {
    List<Exchange> oldestFirst = List.copyOf(clients);
    long held = 0;
    for (int i = oldestFirst.size() - 1; i >= 0; i--) {
      int bytes = oldestFirst.get(i).heldBytes();
      if (bytes > 0 && held > 0 && held + bytes > MAX_HELD_BYTES) {
        dismiss(oldestFirst.get(i));
      } else {
        held += bytes;
      }
    }
  }

  private void dismiss(Exchange client) throws IOException {
    clients.remove(client);
    client.close();
  }
}
