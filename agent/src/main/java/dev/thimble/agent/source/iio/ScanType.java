package dev.thimble.agent.source.iio;

import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.Printable;
import java.nio.ByteBuffer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * How a channel's reading is stored in a scan, which the kernel writes as {@code le:s12/16>>4}.
 *
 * @param kind {@code s} for signed, {@code u} for unsigned, {@code f} for floating point
 * @param bits those of the reading
 * @param bytes those that it takes in a scan
 * @param shift the unused bits below the reading
 */
record ScanType(boolean bigEndian, char kind, int bits, int bytes, int shift) {
  private static final Pattern FORM =
      Pattern.compile("([bl])e:([suf])(\\d\\d?)/(8|16|32|64)(?:X1)?(?:>>(\\d\\d?))?");

  /** Reads the text of the file {@code place}. */
  static ScanType parse(String text, Object place) {
    Matcher parts = FORM.matcher(text);
    if (parts.matches()) {
      char kind = parts.group(2).charAt(0);
      int bits = Integer.parseInt(parts.group(3));
      int stored = Integer.parseInt(parts.group(4));
      int shift = parts.group(5) == null ? 0 : Integer.parseInt(parts.group(5));
      if (bits > 0 && bits + shift <= stored && (kind != 'f' || bits == 32 || bits == 64)) {
        return new ScanType(parts.group(1).equals("b"), kind, bits, stored / 8, shift);
      }
    }
    throw new InputException(
        place
            + ": \""
            + Printable.of(text)
            + "\" is not the type of a single reading, such as le:s12/16>>4; choose other channels");
  }

  /** The reading's bits, with the sign extended if it has one. */
  long raw(ByteBuffer scans, int at) {
    long word = 0;
    for (int i = 0; i < bytes; i++) {
      word = word << 8 | (scans.get(bigEndian ? at + i : at + bytes - 1 - i) & 0xFF);
    }
    word <<= Long.SIZE - bits - shift;
    return kind == 's' ? word >> (Long.SIZE - bits) : word >>> (Long.SIZE - bits);
  }

  /** The number that {@link #raw} bits stand for. */
  double number(long raw) {
    if (kind == 'f') {
      return bits == Float.SIZE ? Float.intBitsToFloat((int) raw) : Double.longBitsToDouble(raw);
    }
    return kind == 'u' && raw < 0 ? 2.0 * (double) (raw >>> 1) : (double) raw;
  }

  /** Whether the converter can give nothing beyond this. */
  boolean isAtLimit(long raw) {
    long most = -1L >>> (Long.SIZE - bits) >>> (kind == 's' ? 1 : 0);
    return kind != 'f' && (raw == most || raw == (kind == 's' ? ~most : 0));
  }
}
