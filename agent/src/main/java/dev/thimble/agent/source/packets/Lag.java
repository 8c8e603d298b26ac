package dev.thimble.agent.source.packets;

/**
 * Keeps the reader a few milliseconds behind a busy link.
 *
 * <p>A tcpdump that has caught up sleeps in the kernel, which must then wake it for every packet,
 * and that costs more than all else together. One that is kept behind waits on its full pipe
 * instead, and is woken once for hundreds. A quiet link never fills the pipe.
 */
final class Lag {
  private static final long MOST_NANOS = 10_000_000;
  private static final int FRAME_HEADER = 80;

  /** At a million packets a second, the lag takes up a quarter of the kernel's buffer. */
  private static final long NANOS_A_FRAME = 250;

  private final long nanos;
  private long newest;

  Lag(long bufferBytes, long snapLength) {
    nanos = Math.min(MOST_NANOS, bufferBytes / (snapLength + FRAME_HEADER) * NANOS_A_FRAME);
  }

  /** Notes the time of a packet that has been read. */
  void passed(long epochNanos) {
    newest = epochNanos;
  }

  /** How long to wait before reading on. It is never more than the lag, whatever the clock does. */
  long pauseAt(long epochNanos) {
    return Math.max(0, Math.min(nanos, newest + nanos - epochNanos));
  }
}
