package dev.thimble.agent.net;

import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.settings.Keys;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Where a user, a password or a token is kept: the keys NOUN_file and NOUN_env. No message quotes
 * it.
 *
 * @param noun what it is
 * @param file the file that holds it
 * @param variable or else the name of the variable that does
 */
public record Secret(String noun, @Nullable Path file, @Nullable String variable) {

  /** Reads the keys of one that must not stand in the configuration itself. */
  public static Secret read(Keys keys, String noun) {
    Secret secret = readPlace(keys, noun);
    if (keys.has(noun)) {
      keys.fault(
          noun, "others may read this file, so give " + noun + "_file or " + noun + "_env instead");
    }
    return secret;
  }

  static Secret readPlace(Keys keys, String noun) {
    Secret secret = new Secret(noun, keys.path(noun + "_file"), keys.text(noun + "_env"));
    if (secret.file != null && secret.variable != null) {
      keys.fault(noun + "_env", "give it or " + noun + "_file, not both");
    }
    return secret;
  }

  /** Whether either key is there. */
  public boolean isGiven() {
    return file != null || variable != null;
  }

  /** Reads it, if it is given. A fault is an InputException. */
  public @Nullable String fetch() {
    if (file != null) {
      return sound(file.toString(), withoutBlankLines(SecretFile.text(file)));
    }
    // The variable goes unnamed, since a slip puts the secret itself there.
    return variable == null ? null : sound(noun + "_env", System.getenv(variable));
  }

  private String sound(String place, @Nullable String secret) {
    if (secret == null) {
      throw new InputException(place + ": the environment has no variable of that name");
    }
    if (secret.isEmpty()) {
      throw new InputException(place + ": the " + noun + " is empty");
    }
    if (!WireText.fits(secret)) {
      throw new InputException(place + ": cannot send this " + noun + ": " + WireText.UNFIT);
    }
    return secret;
  }

  // Spaces on the line itself may be part of the secret.
  private static String withoutBlankLines(String text) {
    int end = text.stripTrailing().length();
    while (end < text.length() && text.charAt(end) != '\n' && text.charAt(end) != '\r') {
      end++;
    }
    return text.substring(0, end);
  }
}
