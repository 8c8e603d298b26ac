package dev.thimble.agent.net.mqtt;

import dev.thimble.agent.net.SecretFile;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.settings.Keys;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Where the user and the password are kept. No message quotes either. */
public final class Credentials {
  private final @Nullable String writtenUser;
  private final Place userPlace;
  private final Place passwordPlace;

  public Credentials(Keys keys) {
    writtenUser = keys.text("user");
    userPlace = Place.read(keys, "user");
    passwordPlace = Place.read(keys, "password");
    if (writtenUser != null && userPlace.isGiven()) {
      keys.fault("user", "give only one of user, user_file and user_env");
    } else if (writtenUser != null && !MqttText.fits(writtenUser)) {
      keys.fault("user", MqttText.UNFIT);
    }
    if (keys.has("password")) {
      keys.fault(
          "password", "others may read this file, so give password_file or password_env instead");
    }
    if (passwordPlace.isGiven() && !userPlace.isGiven() && !keys.has("user")) {
      keys.fault("user", "a password needs one; give user, user_file or user_env");
    }
  }

  /** Reads the user, if there is one. A fault is an InputException. */
  public @Nullable String user() {
    return writtenUser != null ? writtenUser : userPlace.fetch();
  }

  /** The same for the password. */
  public @Nullable String password() {
    return passwordPlace.fetch();
  }

  private record Place(String noun, @Nullable Path file, @Nullable String variable) {
    static Place read(Keys keys, String noun) {
      Place place = new Place(noun, keys.path(noun + "_file"), keys.text(noun + "_env"));
      if (place.file != null && place.variable != null) {
        keys.fault(noun + "_env", "give it or " + noun + "_file, not both");
      }
      return place;
    }

    boolean isGiven() {
      return file != null || variable != null;
    }

    @Nullable String fetch() {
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
      if (!MqttText.fits(secret)) {
        throw new InputException(place + ": cannot send this " + noun + ": " + MqttText.UNFIT);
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
}
