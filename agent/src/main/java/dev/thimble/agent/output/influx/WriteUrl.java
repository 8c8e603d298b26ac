package dev.thimble.agent.output.influx;

import dev.thimble.agent.support.settings.Keys;
import java.net.MalformedURLException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URL;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Where points are posted. No fault quotes the key, because users put passwords into URLs.
 *
 * @param url all of it
 * @param secure whether it is HTTPS
 */
record WriteUrl(URL url, boolean secure) {
  private static final String EXAMPLE =
      "http://127.0.0.1:8086/api/v2/write?org=home&bucket=sensors";

  /** Null if the key is at fault. */
  static @Nullable WriteUrl read(Keys keys) {
    String text = keys.requiredText("url", EXAMPLE);
    try {
      return text == null ? null : parse(text);
    } catch (IllegalArgumentException e) {
      keys.fault("url", String.valueOf(e.getMessage()));
      return null;
    }
  }

  private static WriteUrl parse(String text) {
    URL url;
    try {
      url = new URI(new URI(text).toASCIIString()).toURL();
    } catch (URISyntaxException | MalformedURLException | IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "it must be a URL such as " + EXAMPLE + ", with %20 for a space", e);
    }
    boolean secure = url.getProtocol().equals("https");
    require(
        secure || url.getProtocol().equals("http"),
        "it must start with http://, or with https:// for TLS");
    Map<String, String> query = new HashMap<>();
    for (String pair : Objects.requireNonNullElse(url.getQuery(), "").split("&", -1)) {
      String[] parts = pair.split("=", 2);
      query.put(parts[0], parts[parts.length - 1]);
    }
    require(
        url.getUserInfo() == null && !query.containsKey("p") && !query.containsKey("token"),
        "it must hold no password or token; give token_file or token_env, or user and password_file");
    require(
        !url.getHost().isEmpty() && url.getPort() != 0 && url.getPort() <= Character.MAX_VALUE,
        "it needs a host, and a port from 1 to 65535");
    require(
        url.getPath().length() > 1,
        "it must be the whole write URL, such as "
            + EXAMPLE
            + ", or /write?db=sensors for InfluxDB 1");
    require(
        List.of("n", "ns", "nanosecond").contains(query.getOrDefault("precision", "ns")),
        "times are sent in nanoseconds, so leave out precision");
    return new WriteUrl(url, secure);
  }

  private static void require(boolean valid, String fault) {
    if (!valid) {
      throw new IllegalArgumentException(fault);
    }
  }

  /** Without the query. */
  @Override
  public String toString() {
    return url.getProtocol() + "://" + url.getAuthority() + url.getPath();
  }
}
