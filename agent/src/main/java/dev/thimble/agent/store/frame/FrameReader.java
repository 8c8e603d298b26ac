package dev.thimble.agent.store.frame;

import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.IoFaults;
import dev.thimble.agent.support.UsageException;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.ByteWriter;
import java.io.IOException;
import java.io.InputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Set;
import java.util.TreeSet;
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
  private final CRC32C running = new CRC32C();
  private final Set<Long> told = new TreeSet<>();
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
      for (long tag : reader.passedOver()) {
        if (told.add(tag)) {
          Diagnostics.warn(
              place() + ": section " + tag + " is from a newer Thimble, and is left out");
        }
      }
      return decoded;
    } catch (IllegalArgumentException | UsageException e) {
      throw damaged(String.valueOf(e.getMessage()));
    } catch (BufferUnderflowException e) {
      throw damaged("it ends early");
    }
  }

  /** The file's name and the offset of the last frame. */
  public String place() {
    return name + ": byte " + frameOffset;
  }

  /** Reads the end of the current file, which must come next, and returns the offset after it. */
  public long requireEnd() {
    if (inside && readFrame().length > 0) {
      throw damaged("it has a frame too many");
    }
    return offset;
  }

  private byte @Nullable [] nextBody() {
    while (inside || readHeader()) {
      byte[] body = readFrame();
      if (body.length > 0) {
        return body;
      }
    }
    return null;
  }

  private byte[] readFrame() {
    frameOffset = offset;
    if (version < 3) {
      return readUnchainedFrame();
    }
    long code = 0;
    for (int shift = 0, next = 0x80; next >= 0x80 && shift < Integer.SIZE; shift += 7) {
      next = readFully(1)[0] & 0xFF;
      running.update(next);
      code |= (long) (next & 0x7F) << shift;
    }
    byte[] body = readBody(code == 0 ? -1 : code / 2);
    running.update(body);
    byte[] checksum = checkSum(running);
    running.reset();
    running.update(checksum);
    inside = code % 2 == 0;
    return body;
  }

  // Versions 1 and 2: 4 bytes of length, the body, and a checksum of both. The end is a length of 0
  // and a checksum of the header and all those checksums.
  private byte[] readUnchainedFrame() {
    byte[] length = readFully(Integer.BYTES);
    byte[] body = readBody(ByteBuffer.wrap(length).getInt());
    CRC32C ofFrame = new CRC32C();
    ofFrame.update(length);
    ofFrame.update(body);
    inside = body.length > 0;
    running.update(checkSum(inside ? ofFrame : running));
    return body;
  }

  private byte[] readBody(long length) {
    if (length < 0 || length > ByteWriter.MAX_BYTES) {
      throw damaged("a frame has an impossible length");
    }
    return readFully((int) length);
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
    if (version > ByteReader.VERSION) {
      throw new InputException(
          name
              + ": a "
              + format.noun()
              + " of version "
              + version
              + ", and this Thimble reads up to "
              + ByteReader.VERSION
              + "; it needs a newer Thimble, or is damaged");
    }
    if (version == 0) {
      throw damaged("there is no version 0");
    }
    running.reset();
    running.update(header);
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
