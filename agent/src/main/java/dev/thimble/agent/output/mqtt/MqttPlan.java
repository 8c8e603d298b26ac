package dev.thimble.agent.output.mqtt;

import dev.thimble.agent.net.mqtt.Broker;
import dev.thimble.agent.net.mqtt.BrokerKeys;
import dev.thimble.agent.output.Output;
import dev.thimble.agent.output.OutputContext;
import dev.thimble.agent.output.OutputPlan;
import dev.thimble.agent.output.StreamInfo;
import dev.thimble.agent.output.WireCost;
import dev.thimble.agent.output.budget.Budget;
import dev.thimble.agent.output.forward.ForwardingKeys;
import dev.thimble.agent.output.forward.ForwardingOutput;
import dev.thimble.agent.summary.report.SeriesName;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.settings.Keys;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The keys of an {@code mqtt} output, which publishes each window to a broker. */
public final class MqttPlan implements OutputPlan {
  private static final long LEAST_MESSAGE = 128;
  // The protocol's own limit.
  private static final long LARGEST_MESSAGE = (1 << 28) - 1;

  final Topics topics;
  final Payloads payloads;
  final long maxBytes;
  private final BrokerKeys brokerKeys;
  private final ForwardingKeys forwarding;
  private final @Nullable String discoveryPrefix;

  private MqttPlan(Keys keys) {
    brokerKeys = new BrokerKeys(keys);
    topics = new Topics(keys);
    forwarding = ForwardingKeys.read(keys);
    payloads = new Payloads(forwarding.encoder().form());
    maxBytes = keys.bytes("max_bytes", LEAST_MESSAGE, LARGEST_MESSAGE);
    discoveryPrefix = discoveryPrefix(keys);
  }

  /** Reads the keys. */
  public static OutputPlan read(Keys keys) {
    return new MqttPlan(keys);
  }

  @Override
  public long heapBytes(boolean hasState) {
    return forwarding.heapBytes(hasState);
  }

  @Override
  public Output open(OutputContext context) {
    MqttTariff tariff = tariffOf(context.device(), forwarding.budget());
    HomeAssistant discovery =
        discoveryPrefix == null
            ? null
            : new HomeAssistant(
                context,
                new Discovery(context, discoveryPrefix, topics.statusOf(context.device())),
                tariff,
                forwarding.budget() == null);
    return ForwardingOutput.start(
        context,
        forwarding,
        new MqttDestination(
            this, brokerKeys.forRun(tariff.keepAliveSeconds()), tariff, context, discovery));
  }

  @Override
  public String check(String device) {
    Broker broker = brokerKeys.forCheck();
    try {
      new StatusSession(broker, topics.statusOf(device)).check();
    } catch (IOException e) {
      throw new InputException(broker.explain(e), e);
    }
    boolean exposed = broker.password() != null && !broker.url().secure();
    return broker
        + " lets the agent in"
        + (discoveryPrefix == null
            ? ""
            : "; sensors are announced under "
                + discoveryPrefix
                + "/sensor with their first windows")
        + (exposed ? "; only ssl:// would hide the password" : "");
  }

  @Override
  public void admit(String device, List<StreamInfo> streams) {
    forwarding.admit(device, streams, budget -> tariffOf(device, budget));
  }

  @Override
  public WireCost cost(String device) {
    MqttTariff tariff = tariffOf(device, forwarding.budget());
    return forwarding.cost(
        tariff,
        TimeUnit.SECONDS.toNanos(tariff.keepAliveSeconds()),
        result ->
            discoveryPrefix == null
                ? 0
                : tariff.ofMessage(
                    SeriesName.of(result), Entities.of(result, false).state().length()));
  }

  private MqttTariff tariffOf(String device, @Nullable Budget budget) {
    return new MqttTariff(brokerKeys, topics, device, budget);
  }

  private static @Nullable String discoveryPrefix(Keys keys) {
    boolean wanted = keys.flag("home_assistant", false);
    String prefix = keys.text("discovery_prefix");
    if (prefix != null && !keys.has("home_assistant")) {
      keys.fault("discovery_prefix", "it is for home_assistant = true");
    } else if (prefix != null && !prefix.matches("[\\w.-]{1,64}(/[\\w.-]{1,64}){0,7}")) {
      keys.fault("discovery_prefix", "it must be a plain topic such as homeassistant");
    }
    return wanted ? Objects.requireNonNullElse(prefix, "homeassistant") : null;
  }
}
