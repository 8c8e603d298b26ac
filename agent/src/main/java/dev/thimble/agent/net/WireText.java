package dev.thimble.agent.net;

/** The text that can go into a login or an MQTT packet. */
public final class WireText {
  public static final String UNFIT =
      "it must be one short line of UTF-8, with no control character and none from U+FDD0 up";

  // At 3 bytes each, these fit the protocol's 16-bit length.
  private static final int LONGEST = 21_845;

  private WireText() {}

  /** MQTT forbids controls and non-characters. Paho also refuses all after the first of those. */
  public static boolean fits(int codePoint) {
    return !Character.isISOControl(codePoint)
        && codePoint < 0xFDD0
        && !Character.isSurrogate((char) codePoint);
  }

  public static boolean fits(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (!fits(text.charAt(i))) {
        return false;
      }
    }
    return text.length() <= LONGEST;
  }
}
