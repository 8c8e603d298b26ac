package dev.thimble.agent.event.anonymous;

import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.settings.Setting;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * The file of an {@link AddressKey}. It is read when first needed, so that stored settings which
 * name it can be opened without it. Thread-safe.
 */
public final class KeyFile {
  private final Setting<String> setting;
  private final String name;
  private @Nullable AddressKey key;

  /** The file that this setting names. */
  public KeyFile(Setting<String> setting, String name) {
    this.setting = setting;
    this.name = name;
  }

  /** Its name, as it was given. */
  public String name() {
    return name;
  }

  /** The key, or a SettingException. */
  public synchronized AddressKey key() {
    try {
      key = key == null ? AddressKey.read(Path.of(name)) : key;
      return key;
    } catch (InputException | InvalidPathException e) {
      throw setting.fault(String.valueOf(e.getMessage()));
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof KeyFile that && name.equals(that.name);
  }

  @Override
  public int hashCode() {
    return name.hashCode();
  }
}
