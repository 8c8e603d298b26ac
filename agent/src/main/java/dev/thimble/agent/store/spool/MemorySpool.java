package dev.thimble.agent.store.spool;

import java.util.ArrayDeque;
import java.util.Deque;

/** The spool of an agent that has no state folder. */
public final class MemorySpool implements Spool {
  private final long limit;
  private final Deque<Message> queue = new ArrayDeque<>();
  private long bytes;
  private long dropped;

  public MemorySpool(long limit) {
    this.limit = limit;
  }

  @Override
  public void take(Deque<Message> windows) {
    for (Message window = windows.poll(); window != null; window = windows.poll()) {
      if (window.bytes() > limit) {
        dropped++;
        continue;
      }
      queue.add(window);
      bytes += window.bytes();
      while (bytes > limit) {
        bytes -= queue.remove().bytes();
        dropped++;
      }
    }
  }

  @Override
  public Deque<Message> oldest() {
    return queue;
  }

  @Override
  public void remove(Message window) {
    if (!queue.isEmpty() && queue.element().isSame(window)) {
      bytes -= queue.remove().bytes();
    }
  }

  @Override
  public long windows() {
    return queue.size();
  }

  @Override
  public long bytes() {
    return bytes;
  }

  @Override
  public long limit() {
    return limit;
  }

  @Override
  public long dropped() {
    return dropped;
  }

  @Override
  public boolean isDurable() {
    return false;
  }
}
