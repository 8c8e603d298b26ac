package dev.thimble.agent.testing;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.atomic.AtomicLong;

/** Ports on loopback for the servers that tests start. */
public final class Ports {
  public static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  // Below those that the kernel hands out, so that no client takes one while its server is down.
  private static final int FIRST = 12_000;
  private static final int COUNT = 20_000;
  private static final AtomicLong NEXT = new AtomicLong(ProcessHandle.current().pid() * 1999);

  private Ports() {}

  /** Free for both TCP and UDP. */
  public static int free() {
    IOException failure = null;
    for (int tries = 0; tries < COUNT; tries++) {
      int port = FIRST + (int) (NEXT.getAndIncrement() % COUNT);
      try (ServerSocket tcp = new ServerSocket(port, 1, LOOPBACK);
          DatagramSocket udp = new DatagramSocket(tcp.getLocalPort(), LOOPBACK)) {
        return udp.getLocalPort();
      } catch (IOException e) {
        failure = e;
      }
    }
    throw new AssertionError("no free port", failure);
  }

  public static boolean isListening(int port) {
    try (Socket socket = new Socket(LOOPBACK, port)) {
      return socket.isConnected();
    } catch (IOException e) {
      return false;
    }
  }
}
