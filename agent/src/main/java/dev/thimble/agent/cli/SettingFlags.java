package dev.thimble.agent.cli;

import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgGroupSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Spec;

/** A flag for each of some declared settings, as a picocli mixin. */
public final class SettingFlags {
  private final Map<Setting<?>, OptionSpec> options = new LinkedHashMap<>();

  /** The flags, in this order. */
  public SettingFlags(List<Setting<?>> declared) {
    for (Setting<?> setting : declared) {
      OptionSpec.Builder option =
          OptionSpec.builder(setting.flag()).description(setting.help().replace("%", "%%"));
      if (setting.arity() == Setting.Arity.SWITCH) {
        option.type(boolean.class);
      } else {
        option.paramLabel(setting.label()).type(setting.repeats() ? String[].class : String.class);
      }
      options.put(setting, option.build());
    }
  }

  /** The same. */
  public SettingFlags(Setting<?>... declared) {
    this(List.of(declared));
  }

  /** Reads flags that no command has parsed. */
  public static Settings parse(List<Setting<?>> declared, List<String> words) {
    SettingFlags flags = new SettingFlags(declared);
    new CommandLine(flags).setExpandAtFiles(false).parseArgs(words.toArray(new String[0]));
    return flags.settings();
  }

  /** The flags that give these settings. */
  public static List<String> words(Settings settings) {
    List<String> words = new ArrayList<>();
    for (Setting<?> setting : settings.given()) {
      for (String text : settings.texts(setting)) {
        words.add(setting.flag() + "=" + text);
      }
    }
    return words;
  }

  @Spec
  void addTo(CommandSpec command) {
    for (OptionSpec option : options.values()) {
      command.addOption(option);
    }
  }

  /** Adds some of the flags, which the help shows under a heading unless that is empty. */
  void addTo(CommandSpec command, String heading, List<Setting<?>> some) {
    List<OptionSpec> chosen = some.stream().map(options::get).toList();
    if (heading.isEmpty()) {
      chosen.forEach(command::addOption);
      return;
    }
    ArgGroupSpec.Builder group =
        ArgGroupSpec.builder()
            .heading("%n" + heading + ":%n")
            .exclusive(false)
            .validate(false)
            .order(command.argGroups().size());
    chosen.forEach(group::addArg);
    command.addArgGroup(group.build());
  }

  /** A flag's value, or null if it was not given. */
  public <T> @Nullable T get(Setting<T> setting) {
    return settings().get(setting);
  }

  /** Its value, or the usual one. */
  public <T> T get(Setting<T> setting, T usual) {
    return settings().get(setting, usual);
  }

  /** What was given. A bad value is a {@code UsageException}. */
  public Settings settings() {
    Settings given = Settings.NONE;
    for (Map.Entry<Setting<?>, OptionSpec> option : options.entrySet()) {
      Object value = option.getValue().getValue();
      if (value instanceof String[] texts) {
        given = given.withAll(option.getKey(), List.of(texts));
      } else if (!Boolean.FALSE.equals(value)) {
        given = given.with(option.getKey(), value);
      }
    }
    return given;
  }
}
