package dev.thimble.agent.source.mqtt;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.ForwardingReader;
import dev.thimble.agent.format.Traces;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.net.mqtt.Broker;
import dev.thimble.agent.net.mqtt.MqttConnection;
import dev.thimble.agent.support.InputException;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** One session with a broker, subscribed to one filter. */
final class Subscription implements AutoCloseable {
  private final Broker broker;
  private final Inbox inbox = new Inbox();
  final ColumnsHeard heard = new ColumnsHeard(inbox);
  private final MqttConnection connection;

  private Subscription(Broker broker, boolean checking) {
    this.broker = broker;
    connection = new MqttConnection(broker, this::noteLoss, checking ? heard : inbox);
  }

  /** Connects and subscribes. A failure is an InputException. */
  static Subscription open(Broker broker, String filter, boolean checking) {
    Subscription subscription = new Subscription(broker, checking);
    try {
      subscription.connection.open(null);
      if (!subscription.connection.subscribe(filter)) {
        throw new IOException(
            "the broker refused the subscription to " + filter + "; let this user read there");
      }
      return subscription;
    } catch (IOException e) {
      subscription.close();
      throw new InputException(broker.explain(e), e);
    }
  }

  /**
   * Waits for the first reading. Closing the reader ends the session, and so does a failure here.
   */
  EventReader read(String name, ReadOptions options) {
    EventReader messages;
    try {
      messages = Traces.openMessages(inbox, name, options);
    } catch (RuntimeException e) {
      close();
      throw e;
    }
    return new ForwardingReader() {
      @Override
      protected EventReader current() {
        return messages;
      }

      @Override
      public boolean next() {
        return messages.next();
      }

      @Override
      public long skipped() {
        return messages.skipped() + inbox.oversize();
      }

      @Override
      public @Nullable String firstSkipped() {
        String first = messages.firstSkipped();
        return first == null && inbox.oversize() > 0 ? name + ": a message is over 256 KiB" : first;
      }

      @Override
      public long dropped() {
        return inbox.dropped();
      }

      @Override
      public void close() {
        Subscription.this.close();
      }
    };
  }

  @Override
  public void close() {
    inbox.close();
    connection.close();
  }

  private void noteLoss() {
    try {
      connection.requireAlive();
    } catch (IOException e) {
      inbox.fail(new InputException(broker.explain(e), e));
    }
  }
}
