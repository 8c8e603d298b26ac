package dev.thimble.agent.output.mqtt;

import dev.thimble.agent.net.mqtt.Broker;
import dev.thimble.agent.net.mqtt.MqttConnection;
import dev.thimble.agent.store.spool.Message;
import dev.thimble.agent.support.FaultLog;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The thread that keeps a connection up and carries the backlog over it. */
final class Publisher implements Runnable, Thread.UncaughtExceptionHandler {
  private static final long FIRST_PAUSE = TimeUnit.MILLISECONDS.toNanos(100);
  private static final long LONGEST_PAUSE = TimeUnit.SECONDS.toNanos(2);
  private static final long FINISH_MILLIS = 5_000;
  // By then the broker has given up on the session of a run that lost its power, and has published
  // that one's will over our status.
  private static final long OLD_WILL_NANOS =
      TimeUnit.SECONDS.toNanos(2L * MqttConnection.KEEP_ALIVE_SECONDS);

  private final Broker broker;
  private final Topics topics;
  private final @Nullable String statusTopic;
  private final Backlog backlog;
  private final FaultLog faultLog;
  private final Thread thread;
  private volatile @Nullable MqttConnection current;
  private volatile boolean connected;
  private volatile @Nullable Throwable crash;
  private long pause = FIRST_PAUSE;

  Publisher(String subject, Broker broker, Topics topics, String device, Backlog backlog) {
    this.broker = broker;
    this.topics = topics;
    this.backlog = backlog;
    statusTopic = topics.statusOf(device);
    faultLog = new FaultLog(subject);
    thread = new Thread(this, subject + " publisher");
  }

  void start() {
    thread.setDaemon(true);
    thread.setUncaughtExceptionHandler(this);
    thread.start();
  }

  /** Sends what it can within seconds. A broker that is down gets one more try. */
  void finish() {
    backlog.stop();
    try {
      if (connected || !backlog.isEmpty()) {
        thread.join(FINISH_MILLIS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    backlog.close();
    MqttConnection connection = current;
    if (connection != null) {
      connection.close();
    }
  }

  /** Ends the run, from the output's thread, if this one has died. */
  void requireRunning() {
    Throwable cause = crash;
    if (cause instanceof Error error) {
      throw error;
    }
    if (cause != null) {
      throw new IllegalStateException(cause);
    }
  }

  @Override
  public void uncaughtException(Thread dead, Throwable cause) {
    crash = cause;
  }

  @Override
  public void run() {
    for (boolean lastTry = false; !lastTry; pause = Math.min(LONGEST_PAUSE, 2 * pause)) {
      lastTry = backlog.isStopping();
      if (lastTry && backlog.isEmpty()) {
        return;
      }
      try (MqttConnection connection = new MqttConnection(broker, backlog::wake)) {
        current = connection;
        connection.open(statusTopic);
        connected = true;
        serve(connection);
        return;
      } catch (IOException e) {
        connected = false;
        backlog.setFlowing(false);
        if (!(backlog.isStopping() && backlog.isEmpty())) {
          faultLog.report(broker.explain(e) + "; windows wait in the spool");
        }
      }
      backlog.rest(pause);
    }
  }

  private void serve(MqttConnection connection) throws IOException {
    announce(connection, true);
    backlog.setFlowing(true);
    long since = System.nanoTime();
    boolean young = true;
    while (!(backlog.isStopping() && backlog.isEmpty())) {
      long age = System.nanoTime() - since;
      if (young && age >= OLD_WILL_NANOS) {
        young = false;
        pause = FIRST_PAUSE;
        announce(connection, true);
      }
      if (backlog.isEmpty()) {
        faultLog.clear();
      }
      deliver(connection, backlog.next(connection, young ? OLD_WILL_NANOS - age : Long.MAX_VALUE));
      connection.requireAlive();
    }
    announce(connection, false);
    connection.disconnect();
  }

  private void deliver(MqttConnection connection, List<Message> windows) throws IOException {
    List<MqttConnection.Receipt> receipts = new ArrayList<>();
    for (Message window : windows) {
      receipts.add(connection.send(topics.of(window), window.json(), false));
    }
    for (int i = 0; i < windows.size(); i++) {
      try {
        receipts.get(i).await();
      } catch (IOException e) {
        // A broker's only way to refuse a size or a topic is to hang up.
        int bytes = windows.get(i).json().length;
        throw new IOException(e.getMessage() + " while sending a window of " + bytes + " bytes", e);
      }
      backlog.confirm(windows.get(i));
      pause = FIRST_PAUSE;
      faultLog.clear();
    }
  }

  private void announce(MqttConnection connection, boolean online) throws IOException {
    try {
      if (statusTopic != null) {
        connection.announce(statusTopic, online);
      }
    } catch (IOException e) {
      throw new IOException(e.getMessage() + " while sending the status to " + statusTopic, e);
    }
  }
}
