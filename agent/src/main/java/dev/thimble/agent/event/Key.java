package dev.thimble.agent.event;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/**
 * A record's key, as UTF-8. One over {@link #MAX_BYTES} is cut, and ends in a hash of the whole.
 * Mutable, so that one instance serves every record; only {@link #toString} allocates.
 */
public final class Key {
  /** The most bytes that a key has. */
  public static final int MAX_BYTES = 256;

  private static final int HASH_DIGITS = 16;
  private static final long FNV_BASIS = 0xCBF29CE484222325L;
  private static final long FNV_PRIME = 0x100000001B3L;

  private final byte[] bytes = new byte[MAX_BYTES];
  private int length;
  private long hash = FNV_BASIS;

  /** Empties it. */
  public Key clear() {
    length = 0;
    hash = FNV_BASIS;
    return this;
  }

  /** Adds UTF-8. A byte that is no part of a valid character is taken for Latin-1. */
  public Key append(byte[] text, int from, int to) {
    for (int at = appendAscii(text, from, to); at < to; ) {
      int size = text[at] >= 0 ? 1 : characterSize(text, at, to);
      if (size == 0) {
        appendCodePoint(text[at++] & 0xFF);
      }
      for (; size > 0; size--) {
        put(text[at++]);
      }
    }
    return this;
  }

  /** Adds text. */
  public Key append(CharSequence text) {
    for (int at = 0; at < text.length(); ) {
      int codePoint = Character.codePointAt(text, at);
      appendCodePoint(codePoint);
      at += Character.charCount(codePoint);
    }
    return this;
  }

  /** Adds one character. Half a surrogate pair becomes the replacement character. */
  public Key appendCodePoint(int codePoint) {
    int code = codePoint >> 11 == Character.MIN_SURROGATE >> 11 ? 0xFFFD : codePoint;
    int more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    put(more == 0 ? code : 0xFF80 >> more | code >> 6 * more);
    while (more-- > 0) {
      put(0x80 | code >> 6 * more & 0x3F);
    }
    return this;
  }

  /** Whether it has no text. */
  public boolean isEmpty() {
    return length == 0;
  }

  /** A hash of the whole text, for a table. */
  public int hash() {
    cutIfLong();
    return (int) (hash ^ hash >>> 32);
  }

  /** Its bytes, cut if need be. */
  public int length() {
    cutIfLong();
    return length;
  }

  /** Whether its bytes are the first {@code size} of {@code other}. */
  public boolean matches(byte[] other, int size) {
    return Arrays.equals(bytes, 0, length(), other, 0, size);
  }

  /** Copies its bytes to the start of {@code into}. */
  public void copyTo(byte[] into) {
    System.arraycopy(bytes, 0, into, 0, length());
  }

  @Override
  public String toString() {
    return new String(bytes, 0, length(), StandardCharsets.UTF_8);
  }

  // As put does, but in registers. Returns where it stopped.
  private int appendAscii(byte[] text, int from, int to) {
    int end = Math.min(to, from + MAX_BYTES - length);
    int at = from;
    long mixed = hash;
    for (int into = length; at < end && text[at] >= 0; at++) {
      mixed = (mixed ^ text[at]) * FNV_PRIME;
      bytes[into++] = text[at];
    }
    hash = mixed;
    length += at - from;
    return at;
  }

  private void put(int octet) {
    hash = (hash ^ octet & 0xFF) * FNV_PRIME;
    if (length < MAX_BYTES) {
      bytes[length] = (byte) octet;
    }
    length = Math.min(length + 1, MAX_BYTES + 1);
  }

  // The cut key is hashed anew, so that it equals the same text read back from a checkpoint.
  private void cutIfLong() {
    if (length <= MAX_BYTES) {
      return;
    }
    long whole = hash;
    int kept = MAX_BYTES - HASH_DIGITS - 1;
    while ((bytes[kept] & 0xC0) == 0x80) {
      kept--;
    }
    clear();
    for (int at = 0; at < kept; at++) {
      put(bytes[at]);
    }
    put('~');
    for (int digit = HASH_DIGITS - 1; digit >= 0; digit--) {
      put(Character.forDigit((int) (whole >>> 4 * digit) & 15, 16));
    }
  }

  // 0 unless a valid character of several bytes starts here.
  private static int characterSize(byte[] text, int at, int to) {
    int size = Integer.numberOfLeadingZeros(~text[at] << 24);
    if (size < 2 || size > 4 || at + size > to) {
      return 0;
    }
    int code = text[at] & 0x7F >> size;
    for (int i = 1; i < size; i++) {
      if ((text[at + i] & 0xC0) != 0x80) {
        return 0;
      }
      code = code << 6 | text[at + i] & 0x3F;
    }
    int least = size == 2 ? 0x80 : size == 3 ? 0x800 : 0x10000;
    boolean surrogate = code >> 11 == Character.MIN_SURROGATE >> 11;
    return code >= least && code <= Character.MAX_CODE_POINT && !surrogate ? size : 0;
  }
}
