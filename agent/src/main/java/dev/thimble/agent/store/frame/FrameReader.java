package dev.thimble.agent.store.frame;

import dev.thimble.agent.codec.ByteReader;
import dev.thimble.agent.codec.ByteWriter;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.IoFaults;
import java.io.IOException;
import java.io.InputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.function.Function;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * Reads a file of checksummed frames, or several joined by {@code cat}; see {@link FrameFormat}. It
 * never allocates more than the bytes that are really there. Every failure is an InputException.
 */
public final class FrameReader {
  private final FrameFormat format;
  private final InputStream in;
  private final String name;
  private final CRC32C ofFile = new CRC32C();
  private int version;
  private boolean inside;
  private long offset;
  private long frameOffset;

  /** A file that ends before its end mark, though what came before is sound. */
  public static final class CutOff extends InputException {
    private static final long serialVersionUID = 1L;

    CutOff(String message) {
      super(message);
    }
  }

  /** Errors call the stream {@code name}. The caller closes it. */
  public FrameReader(FrameFormat format, InputStream in, String name) {
    this.format = format;
    this.in = in;
    this.name = name;
  }

  /**
   * Decodes the next frame, or returns null at the end. An IllegalArgumentException of the decoder,
   * or bytes that it leaves over, are reported as damage.
   */
  public <T> @Nullable T next(Function<ByteReader, T> decoder) {
    byte[] body = nextBody();
    if (body == null) {
      return null;
    }
    try {
      ByteReader reader = new ByteReader(body, version);
      T decoded = decoder.apply(reader);
      ByteReader.require(reader.remaining() == 0, "it has bytes left over");
      return decoded;
    } catch (IllegalArgumentException e) {
      throw damaged(String.valueOf(e.getMessage()));
    } catch (BufferUnderflowException e) {
      throw damaged("it ends early");
    }
  }

  /** The file's name and the offset of the last frame. */
  public String place() {
    return name + ": byte " + frameOffset;
  }

  private byte @Nullable [] nextBody() {
    while (inside || readHeader()) {
      frameOffset = offset;
      byte[] lengthBytes = readFully(Integer.BYTES);
      int length = ByteBuffer.wrap(lengthBytes).getInt();
      if (length < 0 || length > ByteWriter.MAX_BYTES) {
        throw damaged("a frame has an impossible length");
      }
      if (length == 0) {
        checkSum(ofFile);
        inside = false;
        continue;
      }
      byte[] body = readFully(length);
      CRC32C ofFrame = new CRC32C();
      ofFrame.update(lengthBytes);
      ofFrame.update(body);
      ofFile.update(checkSum(ofFrame));
      return body;
    }
    return null;
  }

  private boolean readHeader() {
    frameOffset = offset;
    byte[] header = read(FrameFormat.HEADER_BYTES);
    // mosquitto_sub ends each payload with a line feed.
    if (frameOffset > 0 && header.length > 0 && header[0] == '\n') {
      byte[] more = read(1);
      frameOffset++;
      header =
          ByteBuffer.allocate(header.length - 1 + more.length)
              .put(header, 1, header.length - 1)
              .put(more)
              .array();
    }
    if (header.length == 0 && frameOffset > 0) {
      return false;
    }
    if (!format.recognizes(header)) {
      throw frameOffset > 0
          ? damaged("something else follows its end")
          : new InputException(name + ": not a Thimble " + format.noun());
    }
    if (header.length < FrameFormat.HEADER_BYTES) {
      throw cutOff();
    }
    version = ByteBuffer.wrap(header).getChar(FrameFormat.HEADER_BYTES - Character.BYTES);
    if (version > format.version()) {
      throw new InputException(
          name
              + ": a "
              + format.noun()
              + " of version "
              + version
              + ", and this Thimble reads up to "
              + format.version()
              + "; it needs a newer Thimble, or is damaged");
    }
    if (version == 0) {
      throw damaged("there is no version 0");
    }
    ofFile.reset();
    ofFile.update(header);
    inside = true;
    return true;
  }

  private byte[] checkSum(CRC32C expected) {
    byte[] stored = readFully(Integer.BYTES);
    if (ByteBuffer.wrap(stored).getInt() != (int) expected.getValue()) {
      throw damaged("its checksum is wrong");
    }
    return stored;
  }

  private byte[] readFully(int count) {
    byte[] bytes = read(count);
    if (bytes.length < count) {
      throw cutOff();
    }
    return bytes;
  }

  private byte[] read(int count) {
    try {
      byte[] bytes = in.readNBytes(count);
      offset += bytes.length;
      return bytes;
    } catch (IOException e) {
      throw IoFaults.cannot("read", name, e);
    }
  }

  private CutOff cutOff() {
    return new CutOff(
        name + ": byte " + offset + ": the " + format.noun() + " is cut off or damaged");
  }

  private InputException damaged(String cause) {
    return new InputException(place() + ": the " + format.noun() + " is damaged: " + cause);
  }
}
