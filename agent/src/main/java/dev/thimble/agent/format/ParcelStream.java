package dev.thimble.agent.format;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * Spells parcels as lines: a run's output as it stands, and a message as one JSON object whose
 * first key is {@code topic}. Allocates only to grow.
 */
final class ParcelStream extends InputStream {
  private static final int MAX_MESSAGE = 256 << 10;
  private static final int SHOWN_OF_LONG_MESSAGE = 80;

  private final Parcels parcels;
  private final boolean messages;
  private byte[] text = new byte[1024];
  private int position;
  private int limit;

  ParcelStream(Parcels parcels, boolean messages) {
    this.parcels = parcels;
    this.messages = messages;
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    while (position == limit) {
      ByteBuffer parcel = parcels.next();
      if (parcel == null) {
        return -1;
      }
      position = 0;
      limit = 0;
      if (messages) {
        spellMessage(parcel);
      } else {
        for (int at = parcel.position(); at < parcel.limit(); at++) {
          put(parcel.get(at));
        }
      }
      if (limit > 0 && text[limit - 1] != '\n') {
        put('\n');
      }
    }
    int count = Math.min(length, limit - position);
    System.arraycopy(text, position, into, offset, count);
    position += count;
    return count;
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
  }

  private void spellMessage(ByteBuffer message) {
    int to = message.limit();
    int from = message.position();
    boolean marked =
        to - from > 3 && message.get(from) == (byte) 0xEF && message.get(from + 1) == (byte) 0xBB;
    from = pastBlanks(message, marked ? from + 3 : from);
    while (to > from && (message.get(to - 1) & 0xFF) <= ' ') {
      to--;
    }
    ByteBuffer topic = parcels.topic();
    put("{\"topic\":");
    putString(topic, topic.position(), topic.limit());
    if (to - from > MAX_MESSAGE) {
      put(",\"over 256 KiB\":");
      putString(message, from, from + SHOWN_OF_LONG_MESSAGE);
      put('}');
    } else if (to - from > 1 && message.get(from) == '{') {
      int first = pastBlanks(message, from + 1);
      put(message.get(first) == '}' ? ' ' : ',');
      for (int at = first; at < to; at++) {
        put((message.get(at) & 0xFF) < ' ' ? ' ' : message.get(at));
      }
    } else {
      int quotes = to - from > 1 && message.get(from) == '"' && message.get(to - 1) == '"' ? 1 : 0;
      put(",\"value\":");
      putString(message, from + quotes, to - quotes);
      put('}');
    }
  }

  private static int pastBlanks(ByteBuffer bytes, int from) {
    int at = from;
    while (at < bytes.limit() && (bytes.get(at) & 0xFF) <= ' ') {
      at++;
    }
    return at;
  }

  private void putString(ByteBuffer bytes, int from, int to) {
    put('"');
    for (int at = from; at < to; at++) {
      int c = bytes.get(at) & 0xFF;
      if (c < ' ') {
        put(c < 16 ? "\\u000" : "\\u001");
        put(Character.forDigit(c & 15, 16));
      } else {
        put(c == '"' || c == '\\' ? "\\" : "");
        put(c);
      }
    }
    put('"');
  }

  private void put(String ascii) {
    for (int i = 0; i < ascii.length(); i++) {
      put(ascii.charAt(i));
    }
  }

  private void put(int octet) {
    if (limit == text.length) {
      text = Arrays.copyOf(text, 2 * limit);
    }
    text[limit++] = (byte) octet;
  }

  @Override
  public void close() throws IOException {
    parcels.close();
  }
}
