package dev.thimble.agent.format.number;

/** Matches short ASCII words in any letter case, without allocating. */
public final class Words {
  private Words() {}

  /** The index of the lower-case word that the bytes spell, or -1. */
  public static int indexIn(String[] words, byte[] bytes, int from, int to) {
    for (int i = 0; i < words.length; i++) {
      if (words[i].length() == to - from && starts(words[i], bytes, from, to)) {
        return i;
      }
    }
    return -1;
  }

  /** Whether the bytes spell the start of a lower-case word. */
  static boolean starts(String word, byte[] bytes, int from, int to) {
    for (int at = from; at < to; at++) {
      if (at - from == word.length() || (bytes[at] | 0x20) != word.charAt(at - from)) {
        return false;
      }
    }
    return true;
  }

  /** Whether a byte is an ASCII letter. */
  public static boolean isLetter(int character) {
    return (character | 0x20) >= 'a' && (character | 0x20) <= 'z';
  }
}
