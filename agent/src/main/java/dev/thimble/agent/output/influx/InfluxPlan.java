package dev.thimble.agent.output.influx;

import dev.thimble.agent.net.Credentials;
import dev.thimble.agent.net.Secret;
import dev.thimble.agent.net.Tls;
import dev.thimble.agent.net.TlsFiles;
import dev.thimble.agent.output.Output;
import dev.thimble.agent.output.OutputContext;
import dev.thimble.agent.output.OutputPlan;
import dev.thimble.agent.output.WireCost;
import dev.thimble.agent.output.forward.ForwardingKeys;
import dev.thimble.agent.output.forward.ForwardingOutput;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.IoFaults;
import dev.thimble.agent.support.settings.Keys;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The keys of an {@code influx} output. */
public final class InfluxPlan implements OutputPlan {
  private final @Nullable WriteUrl url;
  private final Secret token;
  private final Credentials credentials;
  private final TlsFiles tlsFiles;
  private final ForwardingKeys forwarding;

  private InfluxPlan(Keys keys) {
    url = WriteUrl.read(keys);
    token = Secret.read(keys, "token");
    credentials = new Credentials(keys);
    if (token.isGiven() && credentials.isGiven()) {
      keys.fault("user", "give a token or a user, not both");
    }
    tlsFiles = TlsFiles.read(keys, url == null || url.secure(), "https://");
    forwarding = ForwardingKeys.readSpool(keys);
  }

  /** Reads the keys. */
  public static OutputPlan read(Keys keys) {
    return new InfluxPlan(keys);
  }

  @Override
  public long heapBytes(boolean hasState) {
    return forwarding.heapBytes(hasState);
  }

  @Override
  public Output open(OutputContext context) {
    return ForwardingOutput.start(context, forwarding, new InfluxDestination(client()));
  }

  @Override
  public String check(String device) {
    WriteUrl target = Objects.requireNonNull(url);
    try {
      new InfluxDestination(client()).probe();
    } catch (IOException e) {
      throw new InputException(target + ": " + IoFaults.reason(e), e);
    }
    boolean exposed = !target.secure() && (token.isGiven() || credentials.isGiven());
    return target
        + " takes writes"
        + (exposed ? "; only https:// would hide the login" : "")
        + "; InfluxDB 3 would create a misspelt database";
  }

  @Override
  public WireCost cost(String device) {
    return new WireCost(
        null,
        result ->
            WriteClient.costOf(
                LineProtocol.of(result).length(), Objects.requireNonNull(url).secure()),
        0,
        0,
        Double.POSITIVE_INFINITY);
  }

  private WriteClient client() {
    WriteUrl target = Objects.requireNonNull(url);
    String scheme = token.isGiven() ? "Token" : "Basic";
    String secret = token.fetch();
    if (secret != null) {
      secret = secret.strip();
      if (!secret.matches("[ -~]+")) {
        throw new InputException("cannot send this token: it must be one line of ASCII");
      }
    } else if (credentials.isGiven()) {
      String login =
          credentials.user() + ":" + Objects.requireNonNullElse(credentials.password(), "");
      secret = Base64.getEncoder().encodeToString(login.getBytes(StandardCharsets.UTF_8));
    }
    return new WriteClient(target, target.secure() ? new Tls(tlsFiles) : null, scheme, secret);
  }
}
