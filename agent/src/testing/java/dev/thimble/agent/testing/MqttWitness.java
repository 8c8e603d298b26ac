package dev.thimble.agent.testing;

import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A relay in front of a broker, which notes each window that the broker acknowledges. Unlike a
 * subscriber, it misses none when the broker is killed. With no broker it hangs up, as a proxy
 * does.
 */
public final class MqttWitness implements AutoCloseable {
  private static final int PUBLISH_QOS_1 = 0x32;
  private static final int PUBACK = 0x40;

  /** The payloads that were not retained, in the order of their PUBACKs. */
  public final List<String> windows = new CopyOnWriteArrayList<>();

  public final AtomicInteger connections = new AtomicInteger();
  public volatile boolean swallowsAcknowledgements;

  private final ServerSocket listener;
  private final int brokerPort;
  private final List<Socket> sockets = new CopyOnWriteArrayList<>();

  public MqttWitness(int port, int brokerPort) throws IOException {
    this.brokerPort = brokerPort;
    listener = new ServerSocket(port, 50, Ports.LOOPBACK);
    inBackground(this::accept);
  }

  public List<Json> parsed() {
    return windows.stream().map(Json::parse).toList();
  }

  /** Cuts every connection. */
  public void hangUp() {
    sockets.forEach(this::discard);
  }

  @Override
  public void close() throws IOException {
    listener.close();
    hangUp();
  }

  private void accept() {
    while (!listener.isClosed()) {
      Socket client = null;
      try {
        client = listener.accept();
        connections.incrementAndGet();
        join(client, new Socket(Ports.LOOPBACK, brokerPort));
      } catch (IOException e) {
        discard(client);
      }
    }
  }

  private void join(Socket client, Socket broker) throws IOException {
    for (Socket socket : List.of(client, broker)) {
      socket.setTcpNoDelay(true);
      sockets.add(socket);
    }
    Map<Short, String> unacknowledged = new ConcurrentHashMap<>();
    inBackground(() -> relay(client, broker, unacknowledged));
    inBackground(() -> relay(broker, client, unacknowledged));
  }

  private void relay(Socket from, Socket to, Map<Short, String> unacknowledged) {
    try {
      DataInputStream in = new DataInputStream(from.getInputStream());
      while (true) {
        ByteArrayOutputStream packet = new ByteArrayOutputStream();
        int type = in.readUnsignedByte();
        packet.write(type);
        int length = 0;
        for (int shift = 0, digit = 0x80; digit >= 0x80; shift += 7) {
          digit = in.readUnsignedByte();
          packet.write(digit);
          length |= (digit & 0x7F) << shift;
        }
        byte[] body = new byte[length];
        in.readFully(body);
        packet.write(body);
        if (note(type, ByteBuffer.wrap(body), unacknowledged)) {
          packet.writeTo(to.getOutputStream());
        }
      }
    } catch (IOException e) {
      discard(from);
      discard(to);
    }
  }

  // Returns whether to pass the packet on.
  private boolean note(int type, ByteBuffer body, Map<Short, String> unacknowledged) {
    if (type == PUBLISH_QOS_1) {
      short id = body.position(2 + body.getChar(0)).getShort();
      unacknowledged.put(id, StandardCharsets.UTF_8.decode(body).toString());
    }
    String window = type == PUBACK ? unacknowledged.remove(body.getShort()) : null;
    boolean passes = window == null || !swallowsAcknowledgements;
    if (window != null) {
      windows.add(window);
    }
    return passes;
  }

  private void discard(Socket socket) {
    try (socket) {
      sockets.remove(socket);
    } catch (IOException e) {
      throw new AssertionError(e);
    }
  }

  private static void inBackground(Runnable work) {
    Thread thread = new Thread(work, "witness");
    thread.setDaemon(true);
    thread.start();
  }
}
