package dev.thimble.agent.source.mqtt;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.net.WireText;
import dev.thimble.agent.net.mqtt.Broker;
import dev.thimble.agent.net.mqtt.BrokerKeys;
import dev.thimble.agent.source.FirstRecord;
import dev.thimble.agent.source.LiveSource;
import dev.thimble.agent.source.SourceRequest;
import dev.thimble.agent.support.SettingException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The messages that match a topic filter. Each opening is a new session, which subscribes anew. */
public final class MqttSource implements LiveSource {
  private static final int CHECK_SECONDS = 2;

  private final String name;
  private final String filter;
  private final BrokerKeys brokerKeys;
  private ReadOptions options;

  private MqttSource(SourceRequest request) {
    name = request.source();
    filter = request.address();
    brokerKeys = new BrokerKeys(request.keys());
    options = request.textOptions();
    String[] levels = filter.split("/", -1);
    for (int i = 0; i < levels.length; i++) {
      boolean wildcard = levels[i].equals("+") || (levels[i].equals("#") && i == levels.length - 1);
      if (!wildcard && (levels[i].contains("+") || levels[i].contains("#"))) {
        throw new SettingException(
            "source", "+ must fill a level, and # the last one, as in mqtt:home/+/sensors/#");
      }
    }
    if (filter.startsWith("//")) {
      throw new SettingException(
          "source", "it names a topic, as in mqtt:zigbee2mqtt/+; give the broker as url");
    }
    if (!WireText.fits(filter)) {
      throw new SettingException("source", WireText.UNFIT + "; + stands for a level that has one");
    }
  }

  /** Reads the keys of a broker, and those of all text. */
  public static LiveSource of(SourceRequest request) {
    return new MqttSource(request);
  }

  @Override
  public EventReader open() {
    return Subscription.open(brokerKeys.forRun(), filter, false).read(name, options);
  }

  @Override
  public boolean mayHavePackets() {
    return false;
  }

  @Override
  public @Nullable EventShape shape() {
    return null;
  }

  @Override
  public String check(Consumer<EventShape> admit) {
    Broker broker = brokerKeys.forCheck();
    try (Subscription subscription = Subscription.open(broker, filter, true)) {
      return "subscribed at "
          + broker
          + "; "
          + FirstRecord.await(
                  () -> subscription.read(name, options.withQuiet(true)), admit, CHECK_SECONDS)
              .orElseGet(
                  () -> FirstRecord.noneWithin(CHECK_SECONDS) + subscription.heard.inWords());
    }
  }

  @Override
  public boolean canWait() {
    return false;
  }

  @Override
  public void preferColumn(String column) {
    options = options.preferring(column);
  }
}
