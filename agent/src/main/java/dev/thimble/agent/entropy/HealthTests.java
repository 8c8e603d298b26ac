package dev.thimble.agent.entropy;

import org.jspecify.annotations.Nullable;

/**
 * The two continuous tests of NIST SP 800-90B, section 4.4, on bytes.
 *
 * <p>The cutoffs assume 4 bits of entropy a byte. Assuming 8 would raise a false alarm every few
 * minutes on a sound device.
 */
final class HealthTests {
  private static final int REPETITION_CUTOFF = 6;
  private static final int PROPORTION_CUTOFF = 62;
  private static final int PROPORTION_WINDOW = 512;

  private byte previous;
  private int run;
  private byte first;
  private int matches;
  private int inWindow;

  /** Tests further bytes, and says what is wrong with them, if anything. */
  @Nullable String fault(byte[] bytes) {
    for (byte next : bytes) {
      run = next == previous ? run + 1 : 1;
      previous = next;
      if (inWindow == 0) {
        first = next;
        matches = 0;
      }
      matches += next == first ? 1 : 0;
      inWindow = (inWindow + 1) % PROPORTION_WINDOW;
      if (run >= REPETITION_CUTOFF) {
        return "it failed the repetition count test: one byte came " + run + " times in a row";
      }
      if (matches >= PROPORTION_CUTOFF) {
        return "it failed the adaptive proportion test: one byte came " + matches + " times in 512";
      }
    }
    return null;
  }
}
