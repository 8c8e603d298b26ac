package dev.thimble.agent.source.packets;

import dev.thimble.agent.source.process.ErrorLines;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** Reads tcpdump's standard error: its counts, without allocating, and its last other words. */
final class TcpdumpMessages extends ErrorLines {
  private static final byte[] DROPPED = ascii(" dropped by kernel");
  private static final byte[] PACKET = ascii(" packet");
  private static final byte[] LISTENING = ascii("listening on ");

  private long lastCount;
  private volatile long dropped;
  private volatile boolean listening;

  /** Whether tcpdump has begun, and so handles SIGUSR1 instead of dying of it. */
  boolean isListening() {
    return listening;
  }

  long dropped() {
    return dropped;
  }

  @Override
  protected void accept(byte[] line, int length) {
    int drops = lastIndexOf(line, DROPPED, length);
    if (drops >= 0) {
      long count = numberBefore(line, lastIndexOf(line, PACKET, drops));
      // The kernel's count has 32 bits.
      dropped = dropped() + ((count - lastCount) & 0xFFFF_FFFFL);
      lastCount = count;
    } else if (lastIndexOf(line, LISTENING, length) >= 0) {
      listening = true;
    } else if (numberBefore(line, lastIndexOf(line, PACKET, length)) < 0) {
      super.accept(line, length);
    }
  }

  private static int lastIndexOf(byte[] line, byte[] text, int end) {
    int at = end - text.length;
    while (at >= 0 && !Arrays.equals(line, at, at + text.length, text, 0, text.length)) {
      at--;
    }
    return at;
  }

  /** The number whose digits end at an index, or -1. */
  private static long numberBefore(byte[] line, int end) {
    long number = 0;
    long weight = 1;
    for (int at = end - 1; at >= 0 && line[at] >= '0' && line[at] <= '9'; at--) {
      number += weight * (line[at] - '0');
      weight *= 10;
    }
    return weight == 1 ? -1 : number;
  }

  private static byte[] ascii(String text) {
    return text.getBytes(StandardCharsets.US_ASCII);
  }
}
