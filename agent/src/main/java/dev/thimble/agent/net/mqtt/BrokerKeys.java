package dev.thimble.agent.net.mqtt;

import dev.thimble.agent.entropy.OsBits;
import dev.thimble.agent.net.Credentials;
import dev.thimble.agent.net.Tls;
import dev.thimble.agent.net.TlsFiles;
import dev.thimble.agent.net.WireText;
import dev.thimble.agent.support.settings.Keys;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** The keys that say how to reach a broker, for a source and for an output. */
public final class BrokerKeys {
  private final BrokerUrl url;
  private final Credentials credentials;
  private final TlsFiles tlsFiles;
  private final @Nullable String clientId;

  /** Reads them, and notes their faults. */
  public BrokerKeys(Keys keys) {
    url = BrokerUrl.read(keys);
    credentials = new Credentials(keys);
    tlsFiles = TlsFiles.read(keys, url.secure(), "ssl://");
    clientId = keys.text("client_id");
    if (clientId != null && !WireText.fits(clientId)) {
      keys.fault("client_id", WireText.UNFIT);
    }
  }

  /** Reads the files and the variables. A fault is an InputException. */
  public Broker forRun() {
    return broker(clientId == null ? newClientId() : clientId);
  }

  /**
   * The same under a random id, since the agent's own would throw a running agent off the broker.
   */
  public Broker forCheck() {
    return broker(newClientId());
  }

  private Broker broker(String id) {
    return new Broker(
        url,
        url.secure() ? new Tls(tlsFiles) : null,
        id,
        credentials.user(),
        credentials.password());
  }

  // Boards often share a host name, and a broker allows one client for each id. Every broker must
  // take 23 letters and digits.
  private static String newClientId() {
    return "thimble" + HexFormat.of().toHexDigits(new OsBits().nextBits(Long.SIZE));
  }
}
