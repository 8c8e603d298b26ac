package dev.thimble.agent.format.io;

import dev.thimble.agent.event.Key;
import java.nio.charset.StandardCharsets;
import java.text.Normalizer;
import java.util.Arrays;

/** Joins the parts of a record's key, and gives each one spelling, that of Unicode's NFC. */
public final class KeyParts {
  private static final int FIRST_COMBINING_LEAD = 0xCC;

  private final Key part = new Key();
  private final byte[] bytes = new byte[Key.MAX_BYTES];
  // Recent parts beyond Latin letters and their NFC forms, since normalising allocates.
  private final byte[][] written = new byte[64][0];
  private final byte[][] composed = new byte[written.length][0];

  /** An empty buffer for the next part. */
  public Key begin() {
    return part.clear();
  }

  /** Adds the buffer to a key, as its part of this index among so many. */
  public void addTo(Key key, int index, int count) {
    part.copyTo(bytes);
    byte[] text = bytes;
    int length = part.length();
    int plain = 0;
    while (plain < length && (bytes[plain] & 0xFF) < FIRST_COMBINING_LEAD) {
      plain++;
    }
    if (plain < length) {
      int slot = part.hash() & (written.length - 1);
      if (!part.matches(written[slot], written[slot].length)) {
        written[slot] = Arrays.copyOf(bytes, length);
        composed[slot] =
            Normalizer.normalize(part.toString(), Normalizer.Form.NFC)
                .getBytes(StandardCharsets.UTF_8);
      }
      text = composed[slot];
      length = text.length;
    }
    key.append(index > 0 ? "/" : "");
    int from = 0;
    for (int at = 0; at < length && count > 1; at++) {
      if (text[at] == '/' || text[at] == '%') {
        key.append(text, from, at).append(text[at] == '/' ? "%2F" : "%25");
        from = at + 1;
      }
    }
    key.append(text, from, length);
  }
}
