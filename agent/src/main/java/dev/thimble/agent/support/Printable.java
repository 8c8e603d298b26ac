package dev.thimble.agent.support;

/** Makes users' text safe for a terminal or a log. */
public final class Printable {
  private Printable() {}

  /**
   * Text with its control characters replaced, so that it cannot steer a terminal or forge a line.
   */
  public static String of(String text) {
    char[] chars = text.toCharArray();
    for (int i = 0; i < chars.length; i++) {
      chars[i] = Character.isISOControl(chars[i]) ? '?' : chars[i];
    }
    return new String(chars);
  }
}
