package dev.thimble.agent.source.mqtt;

import dev.thimble.agent.format.Parcels;
import dev.thimble.agent.net.mqtt.Subscriber;
import dev.thimble.agent.support.InputException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The messages between the socket's thread, which never waits, and the stream's. One buffer fills
 * while the other is read, and a message that finds no room is counted. Allocates only to grow.
 */
final class Inbox implements Subscriber, Parcels {
  private static final int MAX_BUFFER = 1 << 20;
  private static final int FIRST_BUFFER = 4096;

  // Each message is the length of its topic, that of its payload, and both.
  private ByteBuffer filling = ByteBuffer.allocate(FIRST_BUFFER);
  private ByteBuffer reading = ByteBuffer.allocate(FIRST_BUFFER).flip();
  private ByteBuffer fillingTopic = filling.duplicate();
  private ByteBuffer readingTopic = reading.duplicate();
  private int readTo;
  private int nextAt;
  private volatile long dropped;
  private volatile long oversize;
  private boolean closed;
  private @Nullable InputException fault;

  @Override
  public synchronized void onMessage(byte[] bytes, int topicLength, int length, boolean retained) {
    // A retained message is an old reading, and an empty one only deletes such a message.
    if (retained || closed || length == topicLength) {
      return;
    }
    int needed = filling.position() + 2 * Integer.BYTES + length;
    if (needed > MAX_BUFFER) {
      dropped = dropped + 1;
      return;
    }
    if (needed > filling.capacity()) {
      filling = ByteBuffer.allocate(Math.min(MAX_BUFFER, 2 * needed)).put(filling.flip());
      fillingTopic = filling.duplicate();
    }
    filling.putInt(topicLength).putInt(length - topicLength).put(bytes, 0, length);
    notifyAll();
  }

  @Override
  public synchronized void onOversize(boolean retained) {
    oversize = oversize + (retained ? 0 : 1);
  }

  @Override
  public @Nullable ByteBuffer next() throws InterruptedIOException {
    if (nextAt == readTo && !swap()) {
      return null;
    }
    int topicAt = nextAt + 2 * Integer.BYTES;
    int payloadAt = topicAt + reading.clear().getInt(nextAt);
    nextAt = payloadAt + reading.getInt(nextAt + Integer.BYTES);
    readingTopic.limit(payloadAt).position(topicAt);
    return reading.limit(nextAt).position(payloadAt);
  }

  @Override
  public ByteBuffer topic() {
    return readingTopic;
  }

  /** Messages that came faster than they were read. */
  long dropped() {
    return dropped;
  }

  /** Messages that were too long to be read. */
  long oversize() {
    return oversize;
  }

  /** Makes {@link #next} throw this, after the messages that have come. */
  synchronized void fail(InputException cause) {
    fault = closed ? fault : cause;
    close();
  }

  @Override
  public synchronized void close() {
    closed = true;
    notifyAll();
  }

  private synchronized boolean swap() throws InterruptedIOException {
    try {
      while (filling.position() == 0 && !closed) {
        wait();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("stopped");
    }
    if (filling.position() == 0) {
      if (fault != null) {
        throw fault;
      }
      return false;
    }
    ByteBuffer full = filling;
    ByteBuffer fullTopic = fillingTopic;
    filling = reading.clear();
    fillingTopic = readingTopic;
    reading = full;
    readingTopic = fullTopic;
    readTo = full.position();
    nextAt = 0;
    return true;
  }
}
