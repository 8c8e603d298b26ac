package dev.thimble.agent.event.anonymous;

/** SipHash-2-4 of whole words: a hash that tells nothing without its key. Never allocates. */
final class SipHash {
  private SipHash() {}

  static long of(long key0, long key1, long[] words) {
    long v0 = key0 ^ 0x736f6d6570736575L;
    long v1 = key1 ^ 0x646f72616e646f6dL;
    long v2 = key0 ^ 0x6c7967656e657261L;
    long v3 = key1 ^ 0x7465646279746573L;
    // After the words comes one that holds their length in bytes, and then the closing rounds.
    for (int at = 0; at <= words.length + 1; at++) {
      boolean closing = at > words.length;
      long word = at < words.length ? words[at] : closing ? 0 : 8L * words.length << 56;
      v3 ^= word;
      v2 ^= closing ? 0xFF : 0;
      for (int round = closing ? 4 : 2; round > 0; round--) {
        v0 += v1;
        v1 = Long.rotateLeft(v1, 13) ^ v0;
        v0 = Long.rotateLeft(v0, 32);
        v2 += v3;
        v3 = Long.rotateLeft(v3, 16) ^ v2;
        v0 += v3;
        v3 = Long.rotateLeft(v3, 21) ^ v0;
        v2 += v1;
        v1 = Long.rotateLeft(v1, 17) ^ v2;
        v2 = Long.rotateLeft(v2, 32);
      }
      v0 ^= word;
    }
    return v0 ^ v1 ^ v2 ^ v3;
  }
}
