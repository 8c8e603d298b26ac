package dev.thimble.agent.net;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A host and a port, not yet looked up.
 *
 * @param host a name or an address, without brackets
 * @param port from 1 to 65535
 */
public record Endpoint(String host, int port) {
  private static final String LOOPBACK = "127.0.0.1";
  private static final int LAST_PORT = 65_535;
  private static final Pattern SHAPE =
      Pattern.compile("(?:\\[([0-9a-fA-F.]*:[\\w:.%-]+)]|([\\w.-]*))(?::(\\d{1,9}))?");

  /** A port of this machine that others cannot reach. */
  public static Endpoint loopback(int port) {
    return new Endpoint(LOOPBACK, port);
  }

  /**
   * Reads {@code host:port}, {@code [v6]:port}, a host alone, or a port alone, which is on
   * loopback.
   *
   * @throws IllegalArgumentException whose message never quotes the text, as it may hold a secret
   */
  public static Endpoint parse(String text, int usualPort) {
    Matcher parts = SHAPE.matcher(text.matches("-?\\d+") ? ":" + text : text);
    if (text.isEmpty() || !parts.matches()) {
      throw new IllegalArgumentException(
          "it needs a host and a port such as 127.0.0.1:" + usualPort + " or [::1]:" + usualPort);
    }
    String host = parts.group(1) != null ? parts.group(1) : parts.group(2);
    int port = parts.group(3) == null ? usualPort : Integer.parseInt(parts.group(3));
    if (port < 1 || port > LAST_PORT) {
      throw new IllegalArgumentException("its port must be from 1 to " + LAST_PORT);
    }
    return new Endpoint(host.isEmpty() ? LOOPBACK : host, port);
  }

  /** Whether {@link #resolve} is likely to ask a name server. */
  public boolean needsLookup() {
    return !host.equals("localhost") && !host.matches("[\\d.]+|.*:.*");
  }

  /** The host's addresses, at least one. May wait for a name server. */
  public List<InetSocketAddress> resolve() throws UnknownHostException {
    List<InetSocketAddress> addresses = new ArrayList<>();
    try {
      for (InetAddress address : InetAddress.getAllByName(host)) {
        addresses.add(new InetSocketAddress(address, port));
      }
    } catch (UnknownHostException e) {
      throw (UnknownHostException)
          new UnknownHostException("no address is known for this host name").initCause(e);
    }
    return addresses;
  }

  @Override
  public String toString() {
    return (host.indexOf(':') < 0 ? host : "[" + host + "]") + ":" + port;
  }
}
