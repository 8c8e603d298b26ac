package dev.thimble.agent.format.io;

import dev.thimble.agent.support.Printable;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Spells flags as something that a user can paste.
 *
 * @param live whether the input is a source of a configuration, which has keys and no flags
 */
public record Advice(String input, Settings given, boolean live) {
  /** The command that reads the input with these changes; or for a live source, its new keys. */
  public String toRead(Settings changes) {
    if (!live) {
      return command("sample", changes.over(given));
    }
    List<String> keys = new ArrayList<>();
    for (Setting<?> setting : changes.given()) {
      List<String> texts =
          changes.texts(setting).stream()
              .map(text -> '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"')
              .toList();
      keys.add(setting.key() + " = " + (texts.size() == 1 ? texts.get(0) : texts));
    }
    return Printable.of(String.join(", ", keys));
  }

  /** The same for one change. */
  public String toRead(Setting<?> setting, Object value) {
    return toRead(Settings.NONE.with(setting, value));
  }

  /** The command that shows how the input is read. */
  public String toInspect() {
    return live ? "thimble-agent check" : command("inspect", given);
  }

  private String command(String name, Settings flags) {
    List<String> words =
        new ArrayList<>(List.of("thimble-agent", name, input.equals("stdin") ? "-" : input));
    words.addAll(arguments(flags));
    return forShell(words);
  }

  /** The arguments that give these settings. */
  public static List<String> arguments(Settings flags) {
    List<String> words = new ArrayList<>();
    for (Setting<?> setting : flags.given()) {
      for (String text : flags.texts(setting)) {
        words.addAll(
            text.startsWith("-") || text.startsWith("@")
                ? List.of(setting.flag() + "=" + text)
                : List.of(setting.flag(), text));
      }
    }
    return words;
  }

  /** Words as one line, each in quotes if a shell would need them. */
  public static String forShell(List<String> words) {
    return Printable.of(
        words.stream()
            .map(
                word ->
                    word.matches("[\\w./:,=+@%-]+") ? word : "'" + word.replace("'", "'\\''") + "'")
            .collect(Collectors.joining(" ")));
  }
}
