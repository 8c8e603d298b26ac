package dev.thimble.agent.format.number;

import dev.thimble.agent.format.io.Bytes;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** Short words, each packed into a long, so that a lookup in any letter case is quick. */
public final class WordSet {
  private static final long LOWER_CASE = Bytes.repeat(0x20);

  private final long[] words;

  /** Words between spaces. Only their first eight letters count. */
  public WordSet(String list) {
    words = Arrays.stream(list.split(" ", -1)).mapToLong(WordSet::pack).sorted().toArray();
  }

  /** The array must have 8 readable bytes past the text, since it is read a long at a time. */
  public boolean holds(byte[] bytes, int from, int to) {
    return from < to && Arrays.binarySearch(words, pack(bytes, from, to)) >= 0;
  }

  public static long pack(String word) {
    return pack(
        Arrays.copyOf(word.getBytes(StandardCharsets.US_ASCII), Long.BYTES), 0, word.length());
  }

  /** The first eight bytes of a word that is not empty, in lower case. Never 0. */
  public static long pack(byte[] bytes, int from, int to) {
    return (Bytes.word(bytes, from) | LOWER_CASE) << (8 * Math.max(0, Long.BYTES - (to - from)));
  }
}
