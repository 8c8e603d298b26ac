package dev.thimble.agent.event;

/** Shows another reader's events, for a subclass that changes something about them. */
public abstract class ReaderView extends ForwardingReader {
  @Override
  public boolean next() {
    return current().next();
  }

  @Override
  public long dropped() {
    return current().dropped();
  }

  @Override
  public void close() {
    current().close();
  }
}
