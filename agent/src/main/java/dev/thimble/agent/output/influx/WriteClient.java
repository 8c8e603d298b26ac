package dev.thimble.agent.output.influx;

import dev.thimble.agent.net.Tls;
import dev.thimble.agent.net.Traffic;
import dev.thimble.agent.support.Printable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.UnknownHostException;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * Posts lines over HTTP. It follows no redirect and uses no proxy, so the token goes nowhere else.
 * It uses the JDK's older client, which needs no thread of its own and loads TLS only for HTTPS.
 */
final class WriteClient {
  private static final int CONNECT_MILLIS = 4_000;
  private static final int ANSWER_MILLIS = 30_000;
  private static final long LONGEST_PAUSE_MILLIS = TimeUnit.DAYS.toMillis(1);
  private static final int READ_OF_ANSWER = 32 << 10;
  private static final int SHOWN_OF_ANSWER = 300;

  // The JDK hides its sockets, and closes one after 5 idle seconds. So each post counts as a
  // connection, with headers and a TLS handshake of the usual sizes.
  private static final int HTTP_HEADERS = 300;

  private final Traffic traffic = new Traffic();
  private final WriteUrl url;
  private final @Nullable Tls tls;
  private final String scheme;
  private final @Nullable String secret;

  WriteClient(WriteUrl url, @Nullable Tls tls, String scheme, @Nullable String secret) {
    this.url = url;
    this.tls = tls;
    this.scheme = scheme;
    this.secret = secret;
  }

  WriteUrl url() {
    return url;
  }

  static long costOf(long bodyBytes, boolean secure) {
    return Traffic.OPEN_AND_CLOSE
        + (secure ? Traffic.TLS_HANDSHAKE : 0)
        + Traffic.ofExchange(HTTP_HEADERS + bodyBytes, HTTP_HEADERS);
  }

  Traffic traffic() {
    return traffic;
  }

  Answer post(byte[] lines) throws IOException {
    HttpURLConnection request = (HttpURLConnection) url.url().openConnection(Proxy.NO_PROXY);
    if (tls != null) {
      ((HttpsURLConnection) request).setSSLSocketFactory(tls.sockets());
    }
    request.setConnectTimeout(CONNECT_MILLIS);
    request.setReadTimeout(ANSWER_MILLIS);
    request.setInstanceFollowRedirects(false);
    request.setDoOutput(true);
    request.setRequestProperty("User-Agent", "thimble-agent");
    request.setRequestProperty("Accept", "application/json");
    request.setRequestProperty("Content-Type", "text/plain; charset=utf-8");
    if (secret != null) {
      request.setRequestProperty("Authorization", scheme + " " + secret);
    }
    try {
      try (OutputStream out = request.getOutputStream()) {
        traffic.add(costOf(lines.length, tls != null));
        out.write(lines);
      }
      int status = request.getResponseCode();
      try (InputStream in = status < 400 ? request.getInputStream() : request.getErrorStream()) {
        return new Answer(
            status, in == null ? "" : shown(in.readNBytes(READ_OF_ANSWER)), pauseOf(request));
      }
    } catch (UnknownHostException e) {
      throw (IOException)
          new UnknownHostException("no address is known for this host name").initCause(e);
    } catch (IOException e) {
      throw tls != null && e instanceof SSLException failure
          ? new IOException(Tls.explain(failure), e)
          : e;
    }
  }

  // Retry-After holds seconds or a date. The date is by the server's clock.
  private static long pauseOf(HttpURLConnection answered) {
    String asked = answered.getHeaderField("Retry-After");
    if (asked == null) {
      return 0;
    }
    long millis =
        asked.matches("\\d{1,9}")
            ? 1000 * Long.parseLong(asked)
            : answered.getHeaderFieldDate("Retry-After", 0)
                - answered.getHeaderFieldDate("Date", System.currentTimeMillis());
    return TimeUnit.MILLISECONDS.toNanos(Math.max(0, Math.min(LONGEST_PAUSE_MILLIS, millis)));
  }

  // A server or a proxy may quote the request's headers.
  private String shown(byte[] body) {
    String text = new String(body, StandardCharsets.UTF_8).strip();
    if (secret != null) {
      text = text.replace(secret, "(secret)").replace(secret.replace("/", "\\/"), "(secret)");
    }
    return Printable.of(
        text.length() > SHOWN_OF_ANSWER ? text.substring(0, SHOWN_OF_ANSWER) + "..." : text);
  }
}
