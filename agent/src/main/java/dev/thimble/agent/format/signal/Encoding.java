package dev.thimble.agent.format.signal;

import dev.thimble.agent.format.io.Bytes;

/**
 * How one reading is stored.
 *
 * @param kind {@code s} for signed, {@code u} for unsigned, {@code f} for floating point
 * @param bytes its width
 * @param validBits how many of its top bits the converter fills
 */
public record Encoding(char kind, int bytes, boolean bigEndian, int validBits) {
  /** Holds any reading that was parsed or converted. */
  static final Encoding DOUBLES = named("f64le");

  /** The encoding with one of ffmpeg's names, such as {@code s16le}. */
  public static Encoding named(String name) {
    int bits = Integer.parseInt(name, 1, Math.min(3, name.length()), 10);
    return new Encoding(name.charAt(0), bits / 8, name.endsWith("be"), bits);
  }

  /** That name. */
  public String name() {
    return "" + kind + 8 * bytes + (bytes == 1 ? "" : bigEndian ? "be" : "le");
  }

  boolean isFloat() {
    return kind == 'f';
  }

  /** Whether it is that of nearly all sound. */
  boolean isPcm16() {
    return bytes == 2 && kind == 's' && !bigEndian;
  }

  /** The greatest reading that a converter can give. The least is −1. */
  double ceiling() {
    return isFloat() ? 1 : 1 - Math.scalb(1.0, 1 - validBits);
  }

  /** The encoding in which a WAV file holds the same readings. */
  Encoding inWav() {
    return new Encoding(isFloat() ? 'f' : bytes == 1 ? 'u' : 's', bytes, false, 8 * bytes);
  }

  /** Copies one reading, in the encoding {@link #inWav}. */
  void copyForWav(byte[] from, int at, byte[] into, int offset) {
    for (int i = 0; i < bytes; i++) {
      into[offset + i] = from[bigEndian ? at + bytes - 1 - i : at + i];
    }
    if (kind == (bytes == 1 ? 's' : 'u')) {
      into[offset + bytes - 1] ^= (byte) 0x80;
    }
  }

  /** Fills {@code into} with readings that are {@code stride} bytes apart. */
  void decode(byte[] from, int first, int stride, double[] into) {
    if (isFloat()) {
      decodeFloats(from, first, stride, into);

    } else {
      decodeIntegers(from, first, stride, into);
    }
  }

  // Takes four bytes whatever the width, so the array needs three to spare after the last reading.
  private void decodeIntegers(byte[] from, int first, int stride, double[] into) {
    int unused = Integer.SIZE - 8 * bytes;
    int shift = bigEndian ? 0 : unused;
    int mask = -1 << unused;
    int bias = kind == 'u' ? Integer.MIN_VALUE : 0;
    for (int i = 0, at = first; i < into.length; i++, at += stride) {
      into[i] = ((((int) Bytes.uint32(from, at, bigEndian) << shift) & mask) ^ bias) * 0x1p-31;
    }
  }

  private void decodeFloats(byte[] from, int first, int stride, double[] into) {
    for (int i = 0, at = first; i < into.length; i++, at += stride) {
      into[i] =
          bytes == Float.BYTES
              ? Float.intBitsToFloat((int) Bytes.uint32(from, at, bigEndian))
              : Double.longBitsToDouble(Bytes.int64(from, at, bigEndian));
    }
  }
}
