package dev.thimble.agent.output.budget;

import dev.thimble.agent.support.Formatting;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Sizes;
import dev.thimble.agent.support.settings.Spans;
import java.util.concurrent.TimeUnit;

/**
 * A data plan: no span of this length may have more bytes.
 *
 * @param bytes the most bytes
 * @param nanos the span
 * @param span the span as the user wrote it
 */
public record Budget(long bytes, long nanos, String span) {
  public static final Setting<Budget> SETTING =
      Setting.of("budget", "BYTES/SPAN", "The most to send in any such span.", Budget::parse);

  /** One that holds nothing back. */
  public static final Budget UNLIMITED = new Budget(1L << 50, TimeUnit.DAYS.toNanos(1), "1d");

  /** Its mean rate. */
  public double bytesPerSecond() {
    return (double) bytes * 1e9 / (double) nanos;
  }

  /** The same span with other bytes. */
  public Budget withBytes(long other) {
    return new Budget(other, nanos, span);
  }

  @Override
  public String toString() {
    return Formatting.bytes((double) bytes).replace(" ", "") + "/" + span;
  }

  private static Budget parse(String text) {
    int slash = text.indexOf('/');
    if (slash < 0) {
      throw new IllegalArgumentException("it needs a size and a span, as in \"50MB/30d\"");
    }
    long bytes = Sizes.parseBytes(text.substring(0, slash).strip());
    String span = text.substring(slash + 1).strip();
    long nanos = Spans.parseNanos(span);
    if (bytes > UNLIMITED.bytes || nanos < TimeUnit.SECONDS.toNanos(1)) {
      throw new IllegalArgumentException("its size must be under 2^50, and its span 1s or more");
    }
    return new Budget(bytes, nanos, span);
  }
}
