package dev.thimble.agent.output.mqtt;

/** The text that can go into an MQTT packet. */
final class MqttText {
  static final String UNFIT =
      "it must be one short line of UTF-8, with no control character and none from U+FDD0 up";

  // At 3 bytes each, these fit the protocol's 16-bit length.
  private static final int LONGEST = 21_845;

  private MqttText() {}

  /** MQTT forbids controls and non-characters. Paho also refuses all after the first of those. */
  static boolean fits(int codePoint) {
    return !Character.isISOControl(codePoint)
        && codePoint < 0xFDD0
        && !Character.isSurrogate((char) codePoint);
  }

  static boolean fits(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (!fits(text.charAt(i))) {
        return false;
      }
    }
    return text.length() <= LONGEST;
  }
}
