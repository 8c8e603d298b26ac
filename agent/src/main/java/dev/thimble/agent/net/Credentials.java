package dev.thimble.agent.net;

import dev.thimble.agent.support.settings.Keys;
import org.jspecify.annotations.Nullable;

/** Where the user and the password are kept. No message quotes either. */
public final class Credentials {
  private final @Nullable String writtenUser;
  private final Secret user;
  private final Secret password;

  /** Reads the keys. */
  public Credentials(Keys keys) {
    writtenUser = keys.text("user");
    user = Secret.readPlace(keys, "user");
    password = Secret.read(keys, "password");
    if (writtenUser != null && user.isGiven()) {
      keys.fault("user", "give only one of user, user_file and user_env");
    } else if (writtenUser != null && !WireText.fits(writtenUser)) {
      keys.fault("user", WireText.UNFIT);
    }
    if (password.isGiven() && !user.isGiven() && !keys.has("user")) {
      keys.fault("user", "a password needs one; give user, user_file or user_env");
    }
  }

  /** Whether there is a user. */
  public boolean isGiven() {
    return writtenUser != null || user.isGiven();
  }

  /** Reads the user, if there is one. A fault is an InputException. */
  public @Nullable String user() {
    return writtenUser != null ? writtenUser : user.fetch();
  }

  /** The same for the password. */
  public @Nullable String password() {
    return password.fetch();
  }
}
