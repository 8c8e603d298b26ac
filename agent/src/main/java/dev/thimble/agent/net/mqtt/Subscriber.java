package dev.thimble.agent.net.mqtt;

/** Gets the messages of a subscription, on the thread that reads the socket. It must not wait. */
public interface Subscriber {
  /** The most bytes in a message, with its topic. */
  int MAX_BYTES = 256 << 10;

  /**
   * One message. The array is used again for the next.
   *
   * @param bytes the topic in UTF-8, and behind it the payload
   */
  void onMessage(byte[] bytes, int topicLength, int length, boolean retained);

  /** One that was over {@link #MAX_BYTES} has been passed over. */
  default void onOversize(boolean retained) {}
}
