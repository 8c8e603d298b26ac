package dev.thimble.agent.net.mqtt;

import dev.thimble.agent.net.Endpoint;
import dev.thimble.agent.support.settings.Keys;
import java.util.List;
import java.util.Locale;

/**
 * Where the broker is. No fault quotes the key, because users put passwords into URLs.
 *
 * @param endpoint its host and port
 * @param secure whether it speaks TLS
 */
public record BrokerUrl(Endpoint endpoint, boolean secure) {
  private static final int PLAIN_PORT = 1883;
  private static final int TLS_PORT = 8883;

  public static BrokerUrl read(Keys keys) {
    String text = keys.requiredText("url", "tcp://127.0.0.1:" + PLAIN_PORT);
    try {
      if (text != null) {
        return parse(text);
      }
    } catch (IllegalArgumentException e) {
      keys.fault("url", String.valueOf(e.getMessage()));
    }
    // Secure, so that the keys of TLS add no faults of their own.
    return new BrokerUrl(Endpoint.loopback(TLS_PORT), true);
  }

  /** Reads a URL, or throws an IllegalArgumentException. */
  public static BrokerUrl parse(String text) {
    if (text.indexOf('@') >= 0) {
      throw new IllegalArgumentException(
          "it must hold no user or password; give user, and password_file or password_env");
    }
    int mark = text.indexOf("://");
    String scheme = text.substring(0, Math.max(0, mark)).toLowerCase(Locale.ROOT);
    boolean secure = List.of("ssl", "tls", "mqtts").contains(scheme);
    if (!secure && !List.of("tcp", "mqtt").contains(scheme)) {
      throw new IllegalArgumentException("it must start with tcp://, or with ssl:// for TLS");
    }
    String rest = text.substring(mark + "://".length());
    String address = rest.endsWith("/") ? rest.substring(0, rest.length() - 1) : rest;
    return new BrokerUrl(Endpoint.parse(address, secure ? TLS_PORT : PLAIN_PORT), secure);
  }

  @Override
  public String toString() {
    return (secure ? "ssl://" : "tcp://") + endpoint;
  }
}
