package dev.thimble.agent.format;

import dev.thimble.agent.format.io.Bytes;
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
  private final Spelling spelling;
  private byte[] text = new byte[1024];
  private int position;
  private int limit;

  /** How a parcel becomes text. */
  enum Spelling {
    AS_IT_STANDS,
    JSON,
    /** The topic, a tab, and the message on one line, for a user's pattern. */
    AFTER_TOPIC
  }

  ParcelStream(Parcels parcels, Spelling spelling) {
    this.parcels = parcels;
    this.spelling = spelling;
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
      if (spelling != Spelling.AS_IT_STANDS) {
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
    if (spelling == Spelling.AFTER_TOPIC) {
      putOnOneLine(topic, topic.position(), topic.limit());
      put('\t');
      putOnOneLine(message, from, Math.min(to, from + MAX_MESSAGE));
      return;
    }
    int colon = afterEpoch(message, from, to);
    put("{\"topic\":");
    putString(topic, topic.position(), topic.limit());
    if (to - from > MAX_MESSAGE) {
      put(",\"over 256 KiB\":");
      putString(message, from, from + SHOWN_OF_LONG_MESSAGE);
      put('}');
    } else if (to - from > 1 && message.get(from) == '{') {
      int first = pastBlanks(message, from + 1);
      put(message.get(first) == '}' ? ' ' : ',');
      putOnOneLine(message, first, to);
    } else if (colon > 0) {
      put(",\"time\":");
      putString(message, from, colon);
      for (int number = 1; colon < to; number++) {
        int start = ++colon;
        while (colon < to && message.get(colon) != ':') {
          colon++;
        }
        put(",\"value");
        if (number > 1) {
          put(Integer.toString(number));
        }
        put("\":");
        putString(message, start, colon);
      }
      put('}');
    } else {
      int quotes = to - from > 1 && message.get(from) == '"' && message.get(to - 1) == '"' ? 1 : 0;
      put(",\"value\":");
      putString(message, from + quotes, to - quotes);
      put('}');
    }
  }

  /** The index of the colon in TIME:VALUE, where the time counts from 1970; or 0. */
  private static int afterEpoch(ByteBuffer message, int from, int to) {
    int at = from;
    while (at < to
        && (Bytes.isDigit(message.get(at)) || (message.get(at) == '.' && at - from >= 10))) {
      at++;
    }
    return at - from >= 10 && at < to && message.get(at) == ':' ? at : 0;
  }

  private void putOnOneLine(ByteBuffer bytes, int from, int to) {
    for (int at = from; at < to; at++) {
      put((bytes.get(at) & 0xFF) < ' ' ? ' ' : bytes.get(at));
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
