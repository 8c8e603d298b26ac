package dev.thimble.agent.output.prometheus;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One HTTP request and its answer, on a channel that never blocks. Keeps only the first line. */
final class Exchange {
  static final String PATH = "/metrics";
  static final String SERVER = "\r\nServer: thimble-agent\r\n";

  private static final int KEPT_OF_LINE = 64;
  private static final int LONGEST_REQUEST = 64 << 10;
  // A larger write makes the JVM keep a native buffer of its size.
  private static final int LARGEST_WRITE = 16 << 10;

  private final SocketChannel channel;
  private final SelectionKey key;
  private final long start = System.nanoTime();
  private final StringBuilder firstLine = new StringBuilder();
  private boolean pastFirstLine;
  private int lineLength;
  private int received;
  private @Nullable ByteBuffer unsent;
  private boolean answered;

  Exchange(SocketChannel channel, SelectionKey key) {
    this.channel = channel;
    this.key = key;
  }

  /** Does what can be done without waiting, and says whether there is more to come. */
  boolean advance(ByteBuffer scratch, Supplier<byte[]> page) throws IOException {
    if (unsent == null) {
      int count = channel.read(scratch.clear());
      received += count;
      if (count < 0 || received > LONGEST_REQUEST) {
        return false;
      }
      if (!answered && endsRequest(scratch.flip())) {
        unsent = answer(page);
      }
    }
    if (unsent != null) {
      send(unsent);
    }
    return true;
  }

  long ageNanos() {
    return System.nanoTime() - start;
  }

  /** The bytes of an answer that the client is slow to take. */
  int heldBytes() {
    return unsent == null ? 0 : unsent.capacity();
  }

  void close() throws IOException {
    key.attach(null);
    channel.close();
  }

  private boolean endsRequest(ByteBuffer bytes) {
    while (bytes.hasRemaining()) {
      char next = (char) (bytes.get() & 0xFF);
      if (next == '\n') {
        if (pastFirstLine && lineLength == 0) {
          return true;
        }
        pastFirstLine |= lineLength > 0;
        lineLength = 0;
      } else if (next != '\r' && lineLength++ < KEPT_OF_LINE && !pastFirstLine) {
        firstLine.append(next);
      }
    }
    return false;
  }

  private ByteBuffer answer(Supplier<byte[]> page) {
    String[] words = firstLine.toString().replace('?', ' ').split(" ", -1);
    boolean withBody = !words[0].equals("HEAD");
    if (words.length < 2) {
      return refusal("400 Bad Request", withBody);
    }
    if (withBody && !words[0].equals("GET")) {
      return refusal("405 Method Not Allowed", true);
    }
    if (!words[1].equals(PATH)) {
      return refusal("404 Not Found", withBody);
    }
    return response("200 OK", page.get(), withBody);
  }

  private void send(ByteBuffer answer) throws IOException {
    while (answer.hasRemaining()) {
      int size = Math.min(LARGEST_WRITE, answer.remaining());
      int count = channel.write(answer.slice(answer.position(), size));
      if (count == 0) {
        key.interestOps(SelectionKey.OP_WRITE);
        return;
      }
      answer.position(answer.position() + count);
    }
    unsent = null;
    answered = true;
    // Closing with input unread would reset the connection and could take the answer with it.
    channel.shutdownOutput();
    key.interestOps(SelectionKey.OP_READ);
  }

  private static ByteBuffer refusal(String status, boolean withBody) {
    return response(status, ("GET " + PATH + "\n").getBytes(StandardCharsets.UTF_8), withBody);
  }

  private static ByteBuffer response(String status, byte[] body, boolean withBody) {
    String head =
        "HTTP/1.1 "
            + status
            + SERVER
            + "Allow: GET, HEAD\r\n"
            + "Connection: close\r\n"
            + "Content-Type: text/plain; version=0.0.4; charset=utf-8\r\n"
            + "X-Content-Type-Options: nosniff\r\n"
            + "Content-Length: "
            + body.length
            + "\r\n\r\n";
    int sent = withBody ? body.length : 0;
    ByteBuffer response = ByteBuffer.allocate(head.length() + sent);
    return response.put(head.getBytes(StandardCharsets.US_ASCII)).put(body, 0, sent).flip();
  }
}
