package dev.thimble.agent.source.packets;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** Reads tcpdump's standard error: its counts, without allocating, and its last other words. */
final class TcpdumpMessages implements Runnable {
  private static final byte[] DROPPED = ascii(" dropped by kernel");
  private static final byte[] PACKET = ascii(" packet");
  private static final byte[] LISTENING = ascii("listening on ");
  private static final int MOST_KEPT = 600;

  private final InputStream in;
  private final byte[] line = new byte[400];
  private int length;
  private long lastCount;
  private volatile long dropped;
  private volatile boolean listening;
  private volatile String words = "";

  TcpdumpMessages(InputStream in) {
    this.in = in;
  }

  /** Whether tcpdump has begun, and so handles SIGUSR1 instead of dying of it. */
  boolean isListening() {
    return listening;
  }

  long dropped() {
    return dropped;
  }

  /** What tcpdump said besides its greeting and its counts, on one line. */
  String words() {
    return words;
  }

  @Override
  public void run() {
    try (in) {
      for (int c = in.read(); c >= 0; c = in.read()) {
        if (c == '\n') {
          endLine();
        } else if (length < line.length) {
          line[length++] = (byte) (c < ' ' ? ' ' : c);
        }
      }
      endLine();
    } catch (IOException e) {
      keep("its messages cannot be read");
    }
  }

  private void endLine() {
    int drops = lastIndexOf(DROPPED, length);
    if (drops >= 0) {
      long count = numberBefore(lastIndexOf(PACKET, drops));
      // The kernel's count has 32 bits.
      dropped = dropped() + ((count - lastCount) & 0xFFFF_FFFFL);
      lastCount = count;
    } else if (lastIndexOf(LISTENING, length) >= 0) {
      listening = true;
    } else if (length > 0 && numberBefore(lastIndexOf(PACKET, length)) < 0) {
      keep(new String(line, 0, length, StandardCharsets.UTF_8));
    }
    length = 0;
  }

  private void keep(String text) {
    String all = (words + " " + text).strip();
    words = all.substring(Math.max(0, all.length() - MOST_KEPT));
  }

  private int lastIndexOf(byte[] text, int end) {
    int at = end - text.length;
    while (at >= 0 && !Arrays.equals(line, at, at + text.length, text, 0, text.length)) {
      at--;
    }
    return at;
  }

  /** The number whose digits end at an index, or -1. */
  private long numberBefore(int end) {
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
