package dev.thimble.agent.store.spool;

import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Report;
import dev.thimble.agent.summary.ResultJson;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/**
 * A window, ready to send. It has no topic yet, so a spool follows a change of the configuration.
 *
 * @param device the window's device
 * @param stream its stream
 * @param json the payload
 */
public record Message(String device, String stream, byte[] json) {
  private static final int OVERHEAD = 128;

  public static Message of(Report window) {
    Label label = window.summary().label();
    byte[] line = ResultJson.line(window).getBytes(StandardCharsets.UTF_8);
    return new Message(
        String.valueOf(label.device()),
        String.valueOf(label.stream()),
        Arrays.copyOf(line, line.length - 1));
  }

  /** No less than it takes, in memory or on disk. */
  public long bytes() {
    return OVERHEAD + 3L * (device.length() + stream.length()) + json.length;
  }

  /** The payload holds the window's id. */
  public boolean isSame(Message other) {
    return Arrays.equals(json, other.json);
  }
}
