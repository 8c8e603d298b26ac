package dev.thimble.agent.net.mqtt;

import dev.thimble.agent.net.Tls;
import dev.thimble.agent.net.Traffic;
import dev.thimble.agent.support.IoFaults;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * All that a connection needs, with the files read.
 *
 * @param url where to connect
 * @param tls whom to trust, or null for plain TCP
 * @param clientId the name of the session
 * @param user the user, or null
 * @param password the password, or null
 * @param keepAliveSeconds the longest silence before a ping
 * @param traffic counts what all its connections cause
 */
public record Broker(
    BrokerUrl url,
    @Nullable Tls tls,
    String clientId,
    @Nullable String user,
    @Nullable String password,
    int keepAliveSeconds,
    Traffic traffic) {
  public String explain(IOException failure) {
    return url + ": " + IoFaults.reason(failure);
  }

  /** Without the secrets. */
  @Override
  public String toString() {
    return url.toString();
  }
}
