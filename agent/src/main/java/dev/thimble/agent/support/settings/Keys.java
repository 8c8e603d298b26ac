package dev.thimble.agent.support.settings;

import dev.thimble.agent.support.Nearest;
import dev.thimble.agent.support.SettingException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.tomlj.TomlArray;
import org.tomlj.TomlPosition;
import org.tomlj.TomlTable;

/**
 * One table of a configuration. A key that is absent gives null; so does one with a bad value,
 * whose fault is noted with its line. The keys that were asked for are the valid ones. A key may be
 * written with hyphens, as its flag is.
 */
public final class Keys {
  private final @Nullable TomlTable table;
  private final int line;
  private final Faults faults;
  private final Set<String> asked = new LinkedHashSet<>();
  private Settings given = Settings.NONE;

  Keys(@Nullable TomlTable table, int line, Faults faults) {
    this.table = table;
    this.line = line;
    this.faults = faults;
  }

  /** A table in which every key is absent. */
  public static Keys none() {
    return new Keys(null, 0, new Faults(""));
  }

  /** Reads declared settings, and returns them with all that were read before. */
  public Settings settings(List<Setting<?>> declared) {
    for (Setting<?> setting : declared) {
      String key = setting.key();
      try {
        if (setting.arity() == Setting.Arity.BY_NAME && value(key) instanceof TomlTable byName) {
          given =
              given.withAll(
                  setting,
                  byName.dottedEntrySet().stream()
                      .map(
                          entry ->
                              entry.getKey().replace("\"", "")
                                  + "="
                                  + asText(key, entry.getValue()))
                      .toList());
        } else if (setting.repeats()) {
          given = given.withAll(setting, texts(key));
        } else if (setting.arity() == Setting.Arity.SWITCH) {
          given = given.with(setting, flag(key, false) ? true : null);
        } else {
          given = given.with(setting, text(key));
        }
      } catch (SettingException e) {
        fault(key, e.problem());
      }
    }
    return given;
  }

  /** The keys that were asked for so far, in order. */
  public List<String> asked() {
    return List.copyOf(asked);
  }

  /** Whether the key is written, rightly or not. */
  public boolean has(String key) {
    return value(key) != null;
  }

  /** The value as it is written, or nothing; notes no fault. */
  public String peek(String key) {
    return Objects.toString(value(key), "");
  }

  /** Text that is not empty; a number counts as its digits. */
  public @Nullable String text(String key) {
    Object value = value(key);
    String text = value == null ? null : asText(key, value);
    return "".equals(text) ? refuse(key, "it is empty") : text;
  }

  /** The same, and a fault if it is absent. */
  public @Nullable String requiredText(String key, String example) {
    return has(key)
        ? text(key)
        : refuse(key, "it is missing; write " + key + " = \"" + example + "\"");
  }

  /** One text or a list of them. */
  public List<String> texts(String key) {
    Object value = value(key);
    List<String> texts = new ArrayList<>();
    if (value != null) {
      for (Object item : value instanceof TomlArray array ? array.toList() : List.of(value)) {
        String text = asText(key, item);
        if (text != null) {
          texts.add(text);
        }
      }
    }
    return texts;
  }

  /** A whole number. */
  public @Nullable Long whole(String key) {
    String text = text(key);
    try {
      return text == null ? null : Numbers.whole(text);
    } catch (IllegalArgumentException e) {
      return refuse(key, String.valueOf(e.getMessage()));
    }
  }

  /** A whole number within limits, or the usual one. */
  public long whole(String key, long min, long max, long usual) {
    return within(key, whole(key), min, max, usual);
  }

  /** True or false, or the usual one. */
  public boolean flag(String key, boolean usual) {
    Object value = value(key);
    if (value != null && !(value instanceof Boolean)) {
      fault(key, "it must be true or false, without quotes");
    }
    return value instanceof Boolean given ? given : usual;
  }

  /** One of the names, or the usual one. */
  public String choice(String key, List<String> names, String usual) {
    String text = text(key);
    if (text != null && !names.contains(text)) {
      fault(key, Nearest.refusal(key, text, names));
      return usual;
    }
    return text == null ? usual : text;
  }

  /** Any number of the names, each of which is a {@code noun}. */
  public List<String> choices(String key, String noun, List<String> names) {
    List<String> chosen = texts(key);
    for (String text : chosen) {
      if (!names.contains(text)) {
        fault(key, Nearest.refusal(noun, text, names));
      }
    }
    return List.copyOf(chosen);
  }

  /** Nanoseconds in a span such as {@code "10s"}; 0 may be written bare. */
  public @Nullable Long span(String key, boolean mayBeZero) {
    String text = text(key);
    if (text != null && mayBeZero && List.of("0", "0s", "0ms", "0us").contains(text)) {
      return 0L;
    }
    try {
      return text == null ? null : Spans.parseNanos(text);
    } catch (IllegalArgumentException e) {
      return refuse(key, String.valueOf(e.getMessage()));
    }
  }

  /** Bytes in a size such as {@code "16MiB"}, at least {@code min}; or the usual number. */
  public long bytes(String key, long min, long usual) {
    String text = text(key);
    try {
      return text == null ? usual : within(key, Sizes.parseBytes(text), min, 1L << 50, usual);
    } catch (IllegalArgumentException e) {
      fault(key, String.valueOf(e.getMessage()));
      return usual;
    }
  }

  /** A file's name. */
  public @Nullable Path path(String key) {
    String text = text(key);
    try {
      return text == null ? null : Path.of(text);
    } catch (InvalidPathException e) {
      return refuse(key, "\"" + text + "\" cannot be a file's name");
    }
  }

  /** The tables that are each headed {@code [[key]]}. */
  public List<Keys> tables(String key) {
    Object value = value(key);
    List<Keys> tables = new ArrayList<>();
    if (value instanceof TomlArray array) {
      for (int i = 0; i < array.size(); i++) {
        if (array.get(i) instanceof TomlTable entry) {
          tables.add(new Keys(entry, array.inputPositionOf(i).line(), faults));
        } else {
          fault(key, "each must be a table under a line [[" + key + "]]");
        }
      }
    } else if (value != null) {
      fault(key, "write [[" + key + "]], with two brackets");
    }
    return tables;
  }

  /** Notes a fault at the key's line, or at the table's if the key is absent. */
  public void fault(String key, String problem) {
    faults.add(lineOf(spellingOf(key)), key + ": " + problem);
  }

  /** Notes every key that nobody asked for, with the nearest valid name. */
  public void refuseOthers() {
    refuseOthers(null);
  }

  /** The same, with this advice for a key that is like none of the valid ones. */
  public void refuseOthers(@Nullable String advice) {
    for (String key : written()) {
      String plain = key.replace('-', '_');
      if (!asked.contains(plain)) {
        String nearest = Nearest.of(plain, asked);
        boolean slip = advice == null || Nearest.isSlip(plain, nearest);
        faults.add(
            lineOf(key),
            "no key \""
                + key
                + "\" here; "
                + (slip ? "did you mean \"" + nearest + "\"?" : advice));
      } else if (!key.equals(spellingOf(plain))) {
        faults.add(lineOf(key), key + ": it is also given as " + plain);
      }
    }
  }

  /** Throws every fault of the whole file as one UsageException, if there is any. */
  public void throwFaults() {
    faults.throwIfAny();
  }

  private long within(String key, @Nullable Long value, long min, long max, long usual) {
    if (value != null && (value < min || value > max)) {
      fault(key, "must be from " + min + " to " + max + ", not " + value);
      return usual;
    }
    return value == null ? usual : value;
  }

  private @Nullable String asText(String key, Object value) {
    boolean fits = value instanceof String || value instanceof Number;
    return fits ? value.toString() : refuse(key, "it must be one number, or text in quotes");
  }

  private @Nullable Object value(String key) {
    asked.add(key);
    return table == null ? null : table.get(List.of(spellingOf(key)));
  }

  private Set<String> written() {
    return table == null ? Set.of() : table.keySet();
  }

  private String spellingOf(String key) {
    return written().contains(key) ? key : key.replace('_', '-');
  }

  private int lineOf(String spelling) {
    TomlPosition position = table == null ? null : table.inputPositionOf(List.of(spelling));
    return position == null ? line : position.line();
  }

  // It only ever gives null, which is of every type.
  @SuppressWarnings("TypeParameterUnusedInFormals")
  private <T> @Nullable T refuse(String key, String problem) {
    fault(key, problem);
    return null;
  }
}
