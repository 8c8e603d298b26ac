package dev.thimble.agent.net.mqtt;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;

/**
 * Takes the PUBLISH packets out of what a broker sends, and leaves the rest to Paho. Paho would
 * allocate whatever size a packet claims, and drop the connection at a topic with an emoji. All
 * subscriptions are at QoS 0, so nothing needs an acknowledgement.
 */
final class PublishFilter extends InputStream {
  private static final int PUBLISH = 3;
  private static final int MAX_LENGTH_BYTES = 4;
  // What a client is sent besides messages has a few bytes, so its length has one.
  private static final int MAX_OTHER = 127;

  private final DataInputStream in;
  private final Subscriber subscriber;
  private final ByteBuffer other = ByteBuffer.allocate(2 + MAX_OTHER).flip();
  private byte[] message = new byte[256];

  PublishFilter(InputStream in, Subscriber subscriber) {
    this.in = new DataInputStream(new BufferedInputStream(in));
    this.subscriber = subscriber;
  }

  @Override
  public int read() throws IOException {
    while (!other.hasRemaining()) {
      int first = in.readUnsignedByte();
      int length = readLength();
      if (first >> 4 == PUBLISH) {
        readMessage(first, length);
      } else if (length <= MAX_OTHER) {
        in.readFully(other.array(), 2, length);
        other.clear().put(0, (byte) first).put(1, (byte) length).limit(2 + length);
      } else {
        throw notMqtt();
      }
    }
    return other.get() & 0xFF;
  }

  @Override
  public int read(byte[] into, int from, int count) throws IOException {
    if (count == 0) {
      return 0;
    }
    into[from] = (byte) read();
    int more = Math.min(count - 1, other.remaining());
    other.get(into, from + 1, more);
    return 1 + more;
  }

  private int readLength() throws IOException {
    int length = 0;
    for (int i = 0; i < MAX_LENGTH_BYTES; i++) {
      int digit = in.readUnsignedByte();
      length |= (digit & 0x7F) << (7 * i);
      if (digit < 0x80) {
        return length;
      }
    }
    throw notMqtt();
  }

  private void readMessage(int flags, int packetLength) throws IOException {
    int topicLength = in.readUnsignedShort();
    int idLength = (flags & 0b110) == 0 ? 0 : 2;
    int length = packetLength - 2 - idLength;
    boolean retained = (flags & 1) != 0;
    if (length < topicLength) {
      throw notMqtt();
    }
    if (length > Subscriber.MAX_BYTES) {
      in.skipNBytes(packetLength - 2L);
      subscriber.onOversize(retained);
      return;
    }
    if (length > message.length) {
      message = new byte[Math.min(Subscriber.MAX_BYTES, 2 * length)];
    }
    in.readFully(message, 0, topicLength);
    in.skipNBytes(idLength);
    in.readFully(message, topicLength, length - topicLength);
    subscriber.onMessage(message, topicLength, length, retained);
  }

  private static IOException notMqtt() {
    return new IOException("what it sends is not MQTT");
  }
}
