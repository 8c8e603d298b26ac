package dev.thimble.agent.source.sensor;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Starts a sensor's threads, and bounds how many can be lost to reads that hang. */
final class ProbeThreads {
  // A second try shows whether the device hangs or only one read did.
  private static final int MOST_ON_ONE_DEVICE = 2;
  private static final int MOST = 8;

  private final String source;
  private final Sensor sensor;
  private final List<ProbeThread> stuck = new ArrayList<>();

  ProbeThreads(String source, Sensor sensor) {
    this.source = source;
    this.sensor = sensor;
  }

  /** A running thread, or null while too many are stuck. */
  synchronized @Nullable ProbeThread start() {
    int onThisDevice = 0;
    for (int i = stuck.size() - 1; i >= 0; i--) {
      if (!stuck.get(i).isAlive()) {
        stuck.remove(i);
      } else if (!stuck.get(i).isStale()) {
        onThisDevice++;
      }
    }
    if (onThisDevice >= MOST_ON_ONE_DEVICE || stuck.size() >= MOST) {
      return null;
    }
    ProbeThread thread = new ProbeThread(source, sensor.newProbe());
    thread.start();
    return thread;
  }

  /** Takes a thread back, which ends at once unless it is stuck. */
  synchronized void retire(ProbeThread thread) {
    thread.retire();
    if (thread.isBusy()) {
      stuck.add(thread);
    }
  }
}
