package dev.thimble.agent.support.settings;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The settings that a user gave, by flags or in a configuration, as written. Immutable. */
public final class Settings {
  /** Nothing was given. */
  public static final Settings NONE = new Settings(Map.of());

  private final Map<Setting<?>, List<String>> texts;

  private Settings(Map<Setting<?>, List<String>> texts) {
    this.texts = texts;
  }

  /** The settings that were given, in order. */
  public Set<Setting<?>> given() {
    return Collections.unmodifiableSet(texts.keySet());
  }

  /** Whether it was given. */
  public boolean has(Setting<?> setting) {
    return texts.containsKey(setting);
  }

  /** Its values as they were written. */
  public List<String> texts(Setting<?> setting) {
    return texts.getOrDefault(setting, List.of());
  }

  /** Its first value, or null if it was not given. */
  public <T> @Nullable T get(Setting<T> setting) {
    return has(setting) ? setting.parse(texts(setting).get(0)) : null;
  }

  /** Its value, or the usual one. */
  public <T> T get(Setting<T> setting, T usual) {
    T value = get(setting);
    return value == null ? usual : value;
  }

  /** All its values. */
  public <T> List<T> all(Setting<T> setting) {
    List<T> values = new ArrayList<>();
    for (String text : texts(setting)) {
      values.add(setting.parse(text));
    }
    return List.copyOf(values);
  }

  /**
   * With this value in place of any other, or with none for null. A bad one is a SettingException.
   */
  public Settings with(Setting<?> setting, @Nullable Object value) {
    return withAll(setting, value == null ? List.of() : List.of(value.toString()));
  }

  /** The same for several values, each of which counts once. */
  public Settings withAll(Setting<?> setting, List<String> values) {
    Map<Setting<?>, List<String>> changed = new LinkedHashMap<>(texts);
    for (String value : values) {
      setting.parse(value);
    }
    if (values.isEmpty()) {
      changed.remove(setting);
    } else {
      changed.put(setting, List.copyOf(new LinkedHashSet<>(values)));
    }
    return new Settings(changed);
  }

  /** Only these settings. */
  public Settings only(List<Setting<?>> kept) {
    Map<Setting<?>, List<String>> changed = new LinkedHashMap<>(texts);
    changed.keySet().retainAll(kept);
    return new Settings(changed);
  }

  /** These laid over {@code base}: each overrides its own key only, or adds to a cumulative one. */
  public Settings over(Settings base) {
    Settings laid = base;
    for (Setting<?> setting : given()) {
      List<String> values = new ArrayList<>(texts(setting));
      if (setting.arity() == Setting.Arity.CUMULATIVE) {
        values.addAll(0, base.texts(setting));
      }
      laid = laid.withAll(setting, values);
    }
    return laid;
  }

  /** Several lists of settings as one. */
  @SafeVarargs
  public static List<Setting<?>> concat(List<Setting<?>>... lists) {
    List<Setting<?>> all = new ArrayList<>();
    for (List<Setting<?>> list : lists) {
      all.addAll(list);
    }
    return List.copyOf(all);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Settings that && texts.equals(that.texts);
  }

  @Override
  public int hashCode() {
    return texts.hashCode();
  }

  @Override
  public String toString() {
    return texts.toString();
  }
}
