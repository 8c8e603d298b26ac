package dev.thimble.agent.support.settings;

import dev.thimble.agent.support.Nearest;
import dev.thimble.agent.support.Printable;
import dev.thimble.agent.support.SettingException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/**
 * A setting, declared once. Its TOML key, its flag, its help and its check all follow from this.
 *
 * @param <T> what its text is read as
 */
public final class Setting<T> {
  /** How often it is given, and what a flag does to the values of a configuration. */
  public enum Arity {
    /** True or false; its flag takes no value. */
    SWITCH,
    /** At most once. */
    ONE,
    /** Any number of times; flags replace a configuration's values. */
    REPEATED,
    /** Any number of times; flags add to a configuration's values. */
    CUMULATIVE,
    /** As {@link #REPEATED}; a configuration may give a table, whose entries become NAME=VALUE. */
    BY_NAME
  }

  private final String key;
  private final String label;
  private final String help;
  private final Arity arity;
  private final Function<String, T> parser;

  private Setting(String key, String label, String help, Arity arity, Function<String, T> parser) {
    this.key = key;
    this.label = label;
    this.help = help;
    this.arity = arity;
    this.parser = parser;
  }

  /** A setting whose parser throws an IllegalArgumentException that says what is wrong. */
  public static <T> Setting<T> of(
      String key, String label, String help, Function<String, T> parser) {
    return new Setting<>(key, label, help, Arity.ONE, parser);
  }

  /** Any text. */
  public static Setting<String> text(String key, String label, String help) {
    return of(key, label, help, Function.identity());
  }

  /** True or false. */
  public static Setting<Boolean> toggle(String key, String help) {
    return new Setting<>(key, "", help, Arity.SWITCH, Boolean::valueOf);
  }

  /** A whole number within limits. */
  public static Setting<Long> whole(String key, String label, String help, long min, long max) {
    return of(key, label, help, text -> Numbers.whole(text, min, max));
  }

  /** The same from 1 to {@code max}. */
  public static Setting<Integer> count(String key, String label, String help, int max) {
    return of(key, label, help, text -> (int) Numbers.whole(text, 1, max));
  }

  /** A finite number. */
  public static Setting<Double> number(String key, String label, String help) {
    return of(key, label, help, Numbers::real);
  }

  /** A number above 0 and below 1, and at least {@code least}. */
  public static Setting<Double> share(String key, String label, String help, double least) {
    return of(key, label, help, text -> Numbers.share(text, least));
  }

  /** One of the values, each at the place of its name. Letter case does not matter. */
  public static <T> Setting<T> choice(String key, String help, List<String> names, List<T> values) {
    return of(
        key,
        String.join("|", names),
        help,
        text -> {
          int index = names.indexOf(text.toLowerCase(Locale.ROOT));
          if (index < 0) {
            throw new IllegalArgumentException(Nearest.refusal(key.replace('_', ' '), text, names));
          }
          return values.get(index);
        });
  }

  /** One of the constants, by its name in lower case. */
  public static <T extends Enum<T>> Setting<T> choice(String key, String help, List<T> constants) {
    List<String> names = new ArrayList<>();
    for (T constant : constants) {
      names.add(constant.name().toLowerCase(Locale.ROOT));
    }
    return choice(key, help, names, constants);
  }

  /** The same setting, whose help calls its value this. */
  public Setting<T> labelled(String other) {
    return new Setting<>(key, other, help, arity, parser);
  }

  /** The same setting with another arity. */
  public Setting<T> as(Arity other) {
    return new Setting<>(key, label, help, other, parser);
  }

  /** Its key in a configuration, such as {@code value_bits}. */
  public String key() {
    return key;
  }

  /** Its flag, such as {@code --value-bits}. */
  public String flag() {
    return "--" + key.replace('_', '-');
  }

  /** What the help calls its value. */
  public String label() {
    return label;
  }

  /** A sentence or two for {@code --help}. */
  public String help() {
    return repeats() ? help + " May repeat." : help;
  }

  /** How often it is given. */
  public Arity arity() {
    return arity;
  }

  /** Whether it may have several values. */
  public boolean repeats() {
    return arity != Arity.SWITCH && arity != Arity.ONE;
  }

  /** Reads one value, or throws a SettingException. */
  public T parse(String text) {
    try {
      return parser.apply(text);
    } catch (IllegalArgumentException e) {
      throw fault(String.valueOf(e.getMessage()));
    }
  }

  /** An error about this setting. */
  public SettingException fault(String problem) {
    return new SettingException(key, Printable.of(problem));
  }

  @Override
  public String toString() {
    return key;
  }
}
