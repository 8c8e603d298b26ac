package dev.thimble.agent.net.mqtt;

import java.util.Objects;
import java.util.Timer;
import java.util.TimerTask;
import java.util.function.BooleanSupplier;
import org.eclipse.paho.client.mqttv3.MqttPingSender;
import org.eclipse.paho.client.mqttv3.internal.ClientComms;
import org.jspecify.annotations.Nullable;

/**
 * Has Paho ping a silent broker, but not during an upload. Paho would take an upload that outlasts
 * the keep-alive for a dead connection; an upload has a time limit of its own.
 */
final class Pinger implements MqttPingSender {
  private final BooleanSupplier uploading;
  private @Nullable ClientComms session;
  private @Nullable Timer timer;

  Pinger(BooleanSupplier uploading) {
    this.uploading = uploading;
  }

  @Override
  public synchronized void init(ClientComms comms) {
    session = comms;
  }

  @Override
  public synchronized void start() {
    timer = new Timer("mqtt ping", true);
    schedule(Objects.requireNonNull(session).getKeepAlive());
  }

  @Override
  public synchronized void stop() {
    if (timer != null) {
      timer.cancel();
    }
    timer = null;
  }

  @Override
  public synchronized void schedule(long delayMillis) {
    ClientComms comms = session;
    if (timer != null && comms != null) {
      timer.schedule(
          new TimerTask() {
            @Override
            public void run() {
              if (uploading.getAsBoolean()) {
                schedule(comms.getKeepAlive());
              } else {
                comms.checkForActivity();
              }
            }
          },
          delayMillis);
    }
  }
}
