package dev.thimble.agent.net.mqtt;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.eclipse.paho.client.mqttv3.IMqttActionListener;
import org.eclipse.paho.client.mqttv3.IMqttDeliveryToken;
import org.eclipse.paho.client.mqttv3.IMqttToken;
import org.eclipse.paho.client.mqttv3.MqttAsyncClient;
import org.eclipse.paho.client.mqttv3.MqttCallback;
import org.eclipse.paho.client.mqttv3.MqttConnectOptions;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.eclipse.paho.client.mqttv3.MqttMessage;
import org.eclipse.paho.client.mqttv3.internal.NetworkModule;
import org.eclipse.paho.client.mqttv3.logging.LoggerFactory;
import org.eclipse.paho.client.mqttv3.persist.MemoryPersistence;
import org.jspecify.annotations.Nullable;

/**
 * One clean MQTT 3.1.1 session, never reused. Every failure is an IOException in plain words. One
 * thread uses it, and any may close it.
 */
public final class MqttConnection implements AutoCloseable {
  /** Paho wants a URL, though it gets its socket from a {@link PahoTransport}. */
  public static final String ANY_URL = "tcp://wire.invalid";

  // Each batch costs a round trip, and 40 ms more if the broker delays small packets.
  public static final int MAX_UNACKNOWLEDGED = 64;

  private static final int QOS = 1;
  // To connect, receive, send, call back and disconnect.
  private static final int PAHO_THREADS = 5;
  private static final int ANSWER_SECONDS = 10;
  private static final int ACKNOWLEDGE_SECONDS = 60;
  private static final int SLOWEST_BYTES_PER_SECOND = 1000;

  private final Broker broker;
  private final Runnable onLoss;
  private final Subscriber subscriber;
  private volatile @Nullable PahoTransport wire;
  private volatile @Nullable IOException loss;
  private volatile boolean awaiting;
  private @Nullable MqttAsyncClient client;

  /** Touches nothing yet. Both callbacks come from other threads. */
  public MqttConnection(Broker broker, Runnable onLoss, Subscriber subscriber) {
    this.subscriber = subscriber;
    this.broker = broker;
    this.onLoss = onLoss;
  }

  /** Connects. If the session ends unannounced, the broker marks {@code statusTopic} offline. */
  public void open(@Nullable String statusTopic) throws IOException {
    PahoTransport connected = PahoTransport.connect(broker, subscriber);
    wire = connected;
    requireAlive();
    LoggerFactory.setLogger(SilentLog.class.getName());
    Receipt accepted = new Receipt(ANSWER_SECONDS);
    try {
      client =
          new MqttAsyncClient(
              ANY_URL,
              broker.clientId(),
              new MemoryPersistence(),
              new Pinger(() -> awaiting),
              threads()) {
            @Override
            protected NetworkModule[] createNetworkModules(String url, MqttConnectOptions unused) {
              return new NetworkModule[] {connected};
            }
          };
      client.setCallback(new Watcher());
      client.connect(options(statusTopic), null, accepted);
    } catch (MqttException e) {
      throw explain(e);
    }
    try {
      accepted.await();
    } catch (IOException e) {
      throw e.getCause() instanceof MqttException cause && isRefusal(cause)
          ? e
          : new IOException(e.getMessage() + " before a session began; " + advice(), e);
    }
  }

  /** Says that so many messages are about to be sent, so that they can share packets. */
  public void expect(int messages) {
    Objects.requireNonNull(wire).join(messages);
    broker.traffic().expectAnswers(messages);
  }

  /** Starts to publish. */
  public Receipt send(String topic, byte[] payload, boolean retained) throws IOException {
    Receipt receipt = new Receipt(ACKNOWLEDGE_SECONDS + payload.length / SLOWEST_BYTES_PER_SECOND);
    try {
      client().publish(topic, payload, QOS, retained, null, receipt);
    } catch (MqttException e) {
      throw explain(e);
    }
    return receipt;
  }

  /** Subscribes at QoS 0, and says whether the broker agreed. */
  public boolean subscribe(String filter) throws IOException {
    Receipt receipt = new Receipt(ANSWER_SECONDS);
    try {
      IMqttToken token = client().subscribe(filter, 0, null, receipt);
      receipt.await();
      return token.getGrantedQos()[0] != MqttException.REASON_CODE_SUBSCRIBE_FAILED;
    } catch (MqttException e) {
      throw explain(e);
    }
  }

  /** Sets the retained status, and waits until the broker has it. */
  public void announce(String statusTopic, boolean online) throws IOException {
    send(statusTopic, status(online), true).await();
  }

  /** Ends the session in good order, so that the broker drops the will. */
  public void disconnect() throws IOException {
    Receipt done = new Receipt(ANSWER_SECONDS);
    try {
      client().disconnect(0, null, done);
    } catch (MqttException e) {
      throw explain(e);
    }
    done.await();
  }

  /** False once the broker has hung up or refused, or this is closed. */
  public boolean isAlive() {
    return loss == null;
  }

  /** Throws what ended the session, if anything has. */
  public void requireAlive() throws IOException {
    IOException cause = loss;
    if (cause != null) {
      throw cause;
    }
  }

  /** Paho's threads end with the socket. */
  @Override
  public void close() {
    IOException cause = new IOException("the agent is stopping");
    PahoTransport open = wire;
    try {
      if (open != null) {
        open.cut();
      }
    } catch (IOException e) {
      cause = e;
    }
    noteLoss(cause);
  }

  private MqttAsyncClient client() throws IOException {
    requireAlive();
    if (client == null) {
      throw new IllegalStateException("not open");
    }
    return client;
  }

  private MqttConnectOptions options(@Nullable String statusTopic) {
    MqttConnectOptions options = new MqttConnectOptions();
    options.setMqttVersion(MqttConnectOptions.MQTT_VERSION_3_1_1);
    options.setKeepAliveInterval(broker.keepAliveSeconds());
    // Paho frees a place only some time after it has reported the PUBACK.
    options.setMaxInflight(4 * MAX_UNACKNOWLEDGED);
    if (broker.user() != null) {
      options.setUserName(broker.user());
    }
    if (broker.password() != null) {
      options.setPassword(broker.password().toCharArray());
    }
    if (statusTopic != null) {
      options.setWill(statusTopic, status(false), QOS, true);
    }
    return options;
  }

  private String advice() {
    return broker.url().secure()
        ? "is it an MQTT broker, and does it want another cert_file?"
        : "is it an MQTT broker, and does it want ssl://?";
  }

  private synchronized void noteLoss(IOException cause) {
    loss = loss == null ? cause : loss;
    notifyAll();
  }

  // Paho's sender can miss the call to stop, and wait for ever. In a pool it is also interrupted.
  private static ScheduledExecutorService threads() {
    ScheduledThreadPoolExecutor pool = new ScheduledThreadPoolExecutor(PAHO_THREADS);
    pool.setKeepAliveTime(1, TimeUnit.SECONDS);
    pool.allowCoreThreadTimeOut(true);
    return pool;
  }

  private static byte[] status(boolean online) {
    return (online ? "online" : "offline").getBytes(StandardCharsets.UTF_8);
  }

  private static boolean isRefusal(MqttException failure) {
    return failure.getReasonCode() >= MqttException.REASON_CODE_INVALID_PROTOCOL_VERSION
        && failure.getReasonCode() <= MqttException.REASON_CODE_NOT_AUTHORIZED;
  }

  private static IOException explain(Throwable failure) {
    String reason =
        switch (failure instanceof MqttException known ? known.getReasonCode() : -1) {
          case MqttException.REASON_CODE_INVALID_PROTOCOL_VERSION ->
              "the broker does not speak MQTT 3.1.1";
          case MqttException.REASON_CODE_INVALID_CLIENT_ID -> "the broker refused the client_id";
          case MqttException.REASON_CODE_BROKER_UNAVAILABLE -> "the broker says it is unavailable";
          case MqttException.REASON_CODE_FAILED_AUTHENTICATION,
              MqttException.REASON_CODE_NOT_AUTHORIZED ->
              "the broker refused the login; check the user and the password";
          case MqttException.REASON_CODE_CLIENT_TIMEOUT, MqttException.REASON_CODE_WRITE_TIMEOUT ->
              "the broker stopped answering";
          default -> "the connection was lost";
        };
    return new IOException(reason, failure);
  }

  /** The broker's answer to one packet; for a window, its PUBACK. */
  public final class Receipt implements IMqttActionListener {
    private final int seconds;
    private boolean answered;

    private Receipt(int seconds) {
      this.seconds = seconds;
    }

    public void await() throws IOException {
      awaiting = true;
      try {
        awaitAnswer();
      } finally {
        awaiting = false;
      }
    }

    private void awaitAnswer() throws IOException {
      long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(seconds);
      synchronized (MqttConnection.this) {
        while (!answered) {
          requireAlive();
          long left = deadline - System.nanoTime();
          if (left <= 0) {
            throw new IOException("no answer came within " + seconds + " s");
          }
          try {
            TimeUnit.NANOSECONDS.timedWait(MqttConnection.this, left);
          } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("the agent is stopping");
          }
        }
      }
    }

    @Override
    public void onSuccess(IMqttToken token) {
      synchronized (MqttConnection.this) {
        answered = true;
        MqttConnection.this.notifyAll();
      }
    }

    @Override
    public void onFailure(IMqttToken token, Throwable cause) {
      noteLoss(explain(cause));
    }
  }

  private final class Watcher implements MqttCallback {
    @Override
    public void connectionLost(Throwable cause) {
      noteLoss(explain(cause));
      onLoss.run();
    }

    @Override
    public void messageArrived(String topic, MqttMessage message) {}

    @Override
    public void deliveryComplete(IMqttDeliveryToken token) {}
  }
}
