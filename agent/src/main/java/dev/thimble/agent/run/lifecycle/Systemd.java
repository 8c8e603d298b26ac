package dev.thimble.agent.run.lifecycle;

import dev.thimble.agent.source.process.Programs;
import dev.thimble.agent.support.FaultLog;
import dev.thimble.agent.support.IoFaults;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * Tells systemd that the agent is ready and alive. Java 17 has no datagram Unix sockets, so this
 * runs {@code systemd-notify}. Outside a unit it does nothing.
 */
public final class Systemd {
  private static final long USUAL_TICK = TimeUnit.MINUTES.toNanos(1);

  private static final long LEAST_PATIENCE = TimeUnit.SECONDS.toNanos(10);

  private final boolean listening;
  private final long watchdogNanos;
  private final FaultLog faultLog = new FaultLog("systemd-notify");

  public Systemd(Map<String, String> environment) {
    listening = environment.containsKey("NOTIFY_SOCKET");
    watchdogNanos = listening ? nanosOf(environment.getOrDefault("WATCHDOG_USEC", "0")) : 0;
  }

  /** How often to call {@link #alive}. */
  public long tickNanos() {
    return watchdogNanos > 0 ? watchdogNanos / 3 : USUAL_TICK;
  }

  public void ready() throws InterruptedException {
    if (listening) {
      send("READY=1");
    }
  }

  public void alive() throws InterruptedException {
    if (watchdogNanos > 0) {
      send("WATCHDOG=1");
    }
  }

  private void send(String message) throws InterruptedException {
    try {
      Process process =
          Programs.builder(List.of("systemd-notify", message))
              .redirectOutput(Redirect.DISCARD)
              .redirectError(Redirect.INHERIT)
              .start();
      process.getOutputStream().close();
      // An overloaded board is slow to run it, and a notice that is cut short gets the agent
      // killed.
      if (!process.waitFor(Math.max(LEAST_PATIENCE, tickNanos()), TimeUnit.NANOSECONDS)) {
        process.destroyForcibly();
        faultLog.report("it hung while sending " + message);
      }
    } catch (IOException e) {
      faultLog.report(IoFaults.reason(e));
    }
  }

  private static long nanosOf(String micros) {
    try {
      return TimeUnit.MICROSECONDS.toNanos(Long.parseLong(micros));
    } catch (NumberFormatException e) {
      return 0;
    }
  }
}
