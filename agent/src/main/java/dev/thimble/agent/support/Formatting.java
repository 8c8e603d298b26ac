package dev.thimble.agent.support;

import java.time.Instant;

/** How results spell numbers and times. */
public final class Formatting {
  private Formatting() {}

  /** A finite number that reads back exactly, and has no ".0" when it is whole. */
  public static String number(Number number) {
    double value = number.doubleValue();
    boolean whole = value == Math.rint(value) && Math.abs(value) < 0x1p63;
    return whole ? Long.toString(number.longValue()) : number.toString();
  }

  /** ISO 8601, with a Z only if the zone is known. */
  public static String time(long epochNanos, boolean zoned) {
    String utc = Instant.ofEpochSecond(0, epochNanos).toString();
    return zoned ? utc : utc.substring(0, utc.length() - 1);
  }

  /** A number of things, such as {@code 1 window} or {@code 2 windows}. */
  public static String counted(long count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }
}
