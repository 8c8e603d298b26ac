package dev.thimble.agent.net.mqtt;

import dev.thimble.agent.entropy.OsBits;
import dev.thimble.agent.net.Credentials;
import dev.thimble.agent.net.Tls;
import dev.thimble.agent.net.TlsFiles;
import dev.thimble.agent.net.Traffic;
import dev.thimble.agent.net.WireText;
import dev.thimble.agent.support.settings.Keys;
import java.util.HexFormat;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The keys that say how to reach a broker, for a source and for an output. */
public final class BrokerKeys {
  /** The keep-alive, unless another is chosen. */
  public static final int USUAL_KEEP_ALIVE = 30;

  /** The longest that the protocol can state. */
  public static final int LONGEST_KEEP_ALIVE = 65_535;

  private final BrokerUrl url;
  private final Credentials credentials;
  private final TlsFiles tlsFiles;
  private final @Nullable String clientId;
  private final @Nullable Integer keepAlive;

  /** Reads them, and notes their faults. */
  public BrokerKeys(Keys keys) {
    url = BrokerUrl.read(keys);
    credentials = new Credentials(keys);
    tlsFiles = TlsFiles.read(keys, url.secure(), "ssl://");
    clientId = keys.text("client_id");
    if (clientId != null && !WireText.fits(clientId)) {
      keys.fault("client_id", WireText.UNFIT);
    }
    Long nanos = keys.span("keep_alive", false);
    long seconds = nanos == null ? 0 : TimeUnit.NANOSECONDS.toSeconds(nanos);
    boolean valid = seconds >= 1 && seconds <= LONGEST_KEEP_ALIVE;
    if (nanos != null && !valid) {
      keys.fault("keep_alive", "must be from 1s to 18h");
    }
    keepAlive = valid ? (int) seconds : null;
  }

  public BrokerUrl url() {
    return url;
  }

  /** The seconds of {@code keep_alive}, or null if it is not given. */
  public @Nullable Integer keepAlive() {
    return keepAlive;
  }

  /** Reads the files and the variables. A fault is an InputException. */
  public Broker forRun() {
    return forRun(keepAlive == null ? USUAL_KEEP_ALIVE : keepAlive);
  }

  /** The same with this keep-alive. */
  public Broker forRun(int keepAliveSeconds) {
    return broker(clientId == null ? newClientId() : clientId, keepAliveSeconds);
  }

  /**
   * The same under a random id, since the agent's own would throw a running agent off the broker.
   */
  public Broker forCheck() {
    return broker(newClientId(), keepAlive == null ? USUAL_KEEP_ALIVE : keepAlive);
  }

  private Broker broker(String id, int keepAliveSeconds) {
    return new Broker(
        url,
        url.secure() ? new Tls(tlsFiles) : null,
        id,
        credentials.user(),
        credentials.password(),
        keepAliveSeconds,
        new Traffic());
  }

  // Boards often share a host name, and a broker allows one client for each id. Every broker must
  // take 23 letters and digits.
  private static String newClientId() {
    return "thimble" + HexFormat.of().toHexDigits(new OsBits().nextBits(Long.SIZE));
  }
}
