package dev.thimble.agent.cli;

import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.Map;

/** One of the agent's commands: what it takes, and what it does with that. */
interface Subcommand {
  /**
   * The words of a command that are no flags.
   *
   * @param label what the help calls one
   * @param help a sentence on them
   * @param required whether there must be one or more, or else at most one
   */
  record Operands(String label, String help, boolean required) {}

  String name();

  String description();

  Operands operands();

  /** Its flags. */
  List<Setting<?>> flags();

  /** The same by task, each under its heading. The only group of a short list has none. */
  default Map<String, List<Setting<?>>> flagGroups() {
    return Map.of("", flags());
  }

  /** Command lines for the end of its help, each after a line that says what it does. */
  default List<String> examples() {
    return List.of();
  }

  /** Does its work. A fault is a UsageException or an InputException. */
  void run(Settings flags, List<String> operands, PrintWriter out, PrintWriter err)
      throws IOException, InterruptedException;
}
