package dev.thimble.agent.format.signal;

import dev.thimble.agent.format.io.ByteInput;
import dev.thimble.agent.format.io.Bytes;
import dev.thimble.agent.format.io.SignalFlags;
import dev.thimble.agent.support.InputException;

/**
 * What a WAV file says before its frames. Reading it holds a few dozen bytes, whatever it claims.
 *
 * @param dataBytes the length of the frames, or {@link #UNKNOWN}
 * @param bigEndian whether the chunks' lengths are
 */
record WavHeader(SignalFormat format, long dataBytes, boolean bigEndian) {
  static final long UNKNOWN = Long.MAX_VALUE;
  static final int CHUNK_HEAD = 8;
  static final int PCM = 1;
  static final int FLOAT = 3;
  static final long ALL_ONES = 0xFFFF_FFFFL;

  private static final int FILE_HEAD = 12;
  private static final int EXTENSIBLE = 0xFFFE;
  private static final int PLAIN_FORMAT = 16;
  private static final int EXTENSIBLE_FORMAT = 40;

  /** Whether a WAV file starts {@code at} so many bytes past the input's position. */
  static boolean startsAt(ByteInput in, int at) {
    return (has(in, at, "RIFF")
            || has(in, at, "RIFX")
            || has(in, at, "RF64")
            || has(in, at, "BW64"))
        && has(in, at + CHUNK_HEAD, "WAVE");
  }

  /** Whether these characters stand there. Waits only while they still might. */
  static boolean has(ByteInput in, int at, String text) {
    for (int i = 0; i < text.length(); i++) {
      if (in.peek(at + i) != text.charAt(i)) {
        return false;
      }
    }
    return true;
  }

  /** Reads up to the first frame. */
  static WavHeader read(ByteInput in) {
    boolean big = has(in, 0, "RIFX");
    in.skip(FILE_HEAD);
    SignalFormat format = null;
    long longLength = UNKNOWN;
    while (true) {
      require(in, CHUNK_HEAD);
      long size = Bytes.uint32(in.bytes(), in.position() + 4, big);
      if (has(in, 0, "data")) {
        if (format == null) {
          throw unreadable(in, "a WAV file with no format before its frames");
        }
        in.skip(CHUNK_HEAD);
        return new WavHeader(format, lengthOf(size, longLength, format), big);
      }
      if (has(in, 0, "fmt ")) {
        format = readFormat(in, size, big);
      } else if (has(in, 0, "ds64") && size >= 2 * Long.BYTES) {
        require(in, CHUNK_HEAD + 2 * Long.BYTES);
        longLength = Bytes.int64(in.bytes(), in.position() + CHUNK_HEAD + Long.BYTES, false);
      }
      skipChunk(in, size);
    }
  }

  /** Passes a chunk, and the zero that should pad an odd one, which some writers leave out. */
  static void skipChunk(ByteInput in, long size) {
    if (in.skip(CHUNK_HEAD + size) && size % 2 == 1 && !startsChunk(in, 0)) {
      in.skip(1);
    }
  }

  /** Whether a chunk's name stands there. */
  static boolean startsChunk(ByteInput in, int at) {
    for (int i = 0; i < 4; i++) {
      int c = in.peek(at + i);
      if (!(c >= 0
          && c < 0x80
          && (Character.isLetterOrDigit(c) || c == '_' || (c == ' ' && i > 0)))) {
        return false;
      }
    }
    return true;
  }

  // On a pipe ffmpeg writes all ones, arecord 2^31, and sox a little less, in whole frames.
  private static long lengthOf(long size, long longLength, SignalFormat format) {
    if (size == ALL_ONES) {
      return longLength > 0 ? longLength : UNKNOWN;
    }
    long fromSox = 0x7FFF_F000L - 0x7FFF_F000L % format.frameBytes();
    return size == 0x8000_0000L || size == 0x7FFF_FFFFL || size == fromSox ? UNKNOWN : size;
  }

  private static SignalFormat readFormat(ByteInput in, long size, boolean big) {
    if (size < PLAIN_FORMAT) {
      throw damaged(in, "its format has only " + size + " bytes");
    }
    require(in, CHUNK_HEAD + (int) Math.min(size, EXTENSIBLE_FORMAT));
    byte[] bytes = in.bytes();
    int at = in.position() + CHUNK_HEAD;
    int tag = Bytes.uint16(bytes, at, big);
    int channels = Bytes.uint16(bytes, at + 2, big);
    long rate = Bytes.uint32(bytes, at + 4, big);
    int frameBytes = Bytes.uint16(bytes, at + 12, big);
    int bits = Bytes.uint16(bytes, at + 14, big);
    int validBits = bits;
    if (tag == EXTENSIBLE && size >= EXTENSIBLE_FORMAT) {
      int stated = Bytes.uint16(bytes, at + 18, big);
      validBits = stated == 0 || stated > bits ? bits : stated;
      // The tag starts a GUID. In a big-endian file, writers disagree on its width.
      tag = Bytes.uint16(bytes, at + 24, big) | Bytes.uint16(bytes, at + 26, big);
    }
    if (tag != PCM && tag != FLOAT) {
      throw unreadable(in, "a WAV file of " + nameOf(tag));
    }
    if (channels < 1 || channels > SignalFlags.MAX_CHANNELS) {
      throw damaged(in, "it claims " + channels + " channels, and 1 to 256 can be read");
    }
    if (rate < 1 || rate > SignalFlags.MAX_RATE) {
      throw damaged(in, "it claims a rate of " + rate + " Hz");
    }
    int width = (bits + 7) / 8;
    if (bits == 0 || frameBytes != width * channels) {
      // Which end of the wider field holds the reading is not stated, and writers differ.
      throw damaged(
          in,
          "frames of "
              + frameBytes
              + " bytes do not fit "
              + channels
              + " × "
              + bits
              + " bits"
              + (bits == 24 ? "; with arecord, use -f S24_3LE or -f S32_LE" : ""));
    }
    if (tag == FLOAT ? bits != Float.SIZE && bits != Double.SIZE : bits > Integer.SIZE) {
      throw unreadable(
          in, "a WAV file of " + bits + "-bit " + (tag == PCM ? "integers" : "floats"));
    }
    char kind = tag == FLOAT ? 'f' : width == 1 ? 'u' : 's';
    return SignalFormat.numbered(
        new Encoding(kind, width, big, validBits), channels, (double) rate);
  }

  private static String nameOf(int tag) {
    return switch (tag) {
      case 0x02, 0x11 -> "compressed sound (ADPCM)";
      case 0x06 -> "compressed sound (A-law)";
      case 0x07 -> "compressed sound (mu-law)";
      case 0x31 -> "compressed sound (GSM)";
      case 0x50, 0x55 -> "compressed sound (MPEG)";
      default -> "compressed sound (encoding 0x" + Integer.toHexString(tag) + ")";
    };
  }

  private static void require(ByteInput in, int bytes) {
    if (!in.require(bytes)) {
      throw new InputException(
          in.name()
              + ": the WAV file ends after "
              + (in.offset() + in.buffered())
              + " bytes, before its first frame");
    }
  }

  private static InputException damaged(ByteInput in, String cause) {
    return new InputException(
        in.name() + ": byte " + in.offset() + ": the WAV header cannot be right: " + cause);
  }

  /** A refusal that gives the command which converts the file. */
  static InputException unreadable(ByteInput in, String what) {
    String name = in.name();
    String word = name.matches("[\\w./+-]+") ? name : "'" + name.replace("'", "'\\''") + "'";
    return new InputException(
        name
            + ": this is "
            + what
            + ", which Thimble does not read; convert it with: ffmpeg -i "
            + (name.equals("stdin") ? "-" : word)
            + " -c:a pcm_s24le converted.wav");
  }
}
