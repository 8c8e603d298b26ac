package dev.thimble.agent.output.mqtt;

import dev.thimble.agent.entropy.OsBits;
import dev.thimble.agent.net.Tls;
import dev.thimble.agent.net.TlsFiles;
import dev.thimble.agent.net.mqtt.Broker;
import dev.thimble.agent.net.mqtt.BrokerUrl;
import dev.thimble.agent.net.mqtt.Credentials;
import dev.thimble.agent.net.mqtt.MqttConnection;
import dev.thimble.agent.net.mqtt.MqttText;
import dev.thimble.agent.output.Output;
import dev.thimble.agent.output.OutputContext;
import dev.thimble.agent.output.OutputPlan;
import dev.thimble.agent.store.spool.DiskSpool;
import dev.thimble.agent.store.spool.MemorySpool;
import dev.thimble.agent.store.spool.Spool;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.settings.Keys;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** The keys of an {@code mqtt} output. */
final class MqttPlan implements OutputPlan {
  private static final long LEAST_SPOOL = 1024;
  private static final long DISK_SPOOL = 16 << 20;
  private static final long MEMORY_SPOOL = 4 << 20;
  private static final int UNSET = 0;

  private final BrokerUrl url;
  private final Credentials credentials;
  private final TlsFiles tlsFiles;
  private final Topics topics;
  private final @Nullable String clientId;
  private final long spoolBytes;

  MqttPlan(Keys keys) {
    url = BrokerUrl.read(keys);
    credentials = new Credentials(keys);
    tlsFiles = TlsFiles.read(keys, url.secure());
    topics = new Topics(keys);
    clientId = keys.text("client_id");
    if (clientId != null && !MqttText.fits(clientId)) {
      keys.fault("client_id", MqttText.UNFIT);
    }
    spoolBytes = keys.bytes("spool", LEAST_SPOOL, UNSET);
  }

  @Override
  public Output open(OutputContext context) {
    String subject = "output " + context.name();
    Broker broker = broker(clientId == null ? newClientId() : clientId);
    Path state = context.state();
    Spool spool =
        state == null
            ? new MemorySpool(spoolBytes == UNSET ? MEMORY_SPOOL : spoolBytes)
            : new DiskSpool(
                state.resolve(context.name() + ".spool"),
                spoolBytes == UNSET ? DISK_SPOOL : spoolBytes);
    Backlog backlog = new Backlog(subject, spool);
    Publisher publisher = new Publisher(subject, broker, topics, context.device(), backlog);
    publisher.start();
    return new MqttOutput(subject, backlog, publisher);
  }

  @Override
  public String check(String device) {
    // Under the agent's own id, this would throw a running agent off the broker.
    Broker broker = broker(newClientId());
    try (MqttConnection connection = new MqttConnection(broker, () -> {})) {
      connection.open(null);
      connection.disconnect();
    } catch (IOException e) {
      throw new InputException(broker.explain(e), e);
    }
    boolean exposed = broker.password() != null && !url.secure();
    return url + " lets the agent in" + (exposed ? "; only ssl:// would hide the password" : "");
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
