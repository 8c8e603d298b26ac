package dev.thimble.agent.cli;

import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A command line that asks for no help and has nothing unusual in it. Reading such a line here
 * spares a third of a short run's time, and a board's memory, which picocli takes to start.
 *
 * @param flags its flags
 * @param operands its other words
 */
record PlainArguments(Settings flags, List<String> operands) {
  /** The words after the command's name, or null to leave them to picocli. */
  static @Nullable PlainArguments of(Subcommand command, List<String> words) {
    Map<String, Setting<?>> declared = new HashMap<>();
    for (Setting<?> setting : command.flags()) {
      declared.put(setting.flag(), setting);
    }
    Map<Setting<?>, List<String>> given = new HashMap<>();
    List<String> operands = new ArrayList<>();
    for (Iterator<String> rest = words.iterator(); rest.hasNext(); ) {
      String word = rest.next();
      Setting<?> setting = declared.get(word);
      if (setting == null && !looksLikeFlag(word)) {
        operands.add(word);
        continue;
      }
      if (setting == null || (given.containsKey(setting) && !setting.repeats())) {
        return null;
      }
      boolean takesValue = setting.arity() != Setting.Arity.SWITCH;
      String value = !takesValue ? "true" : rest.hasNext() ? rest.next() : null;
      if (value == null || looksLikeFlag(value)) {
        return null;
      }
      given.putIfAbsent(setting, new ArrayList<>());
      Objects.requireNonNull(given.get(setting)).add(value);
    }
    if (command.operands().required() ? operands.isEmpty() : operands.size() > 1) {
      return null;
    }
    Settings flags = Settings.NONE;
    for (Setting<?> setting : command.flags()) {
      flags = given.containsKey(setting) ? flags.withAll(setting, given.get(setting)) : flags;
    }
    return new PlainArguments(flags, operands);
  }

  private static boolean looksLikeFlag(String word) {
    return word.length() > 1 && word.charAt(0) == '-';
  }
}
