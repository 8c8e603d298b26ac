package dev.thimble.agent.cli;

import dev.thimble.agent.support.settings.Setting;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.StringJoiner;

/** Writes the man page when the package is built, from the declarations that give the help. */
public final class ManPage {
  private ManPage() {}

  /** Takes the file with the page's last sections, and the file to write. */
  public static void main(String[] args) throws IOException {
    StringBuilder page = new StringBuilder(".TH THIMBLE-AGENT 1 \"\" Thimble\n.SH NAME\n");
    page.append(
        "thimble-agent \\- count sensor readings and packets, and keep a small, fair sample of them\n.SH SYNOPSIS\n");
    for (Subcommand command : AgentMain.COMMANDS) {
      Subcommand.Operands operands = command.operands();
      page.append(".B thimble-agent ")
          .append(command.name())
          .append("\n[OPTION]... ")
          .append(operands.required() ? operands.label() + "..." : "[" + operands.label() + "]")
          .append("\n.br\n");
    }
    page.append(".B thimble-agent\n[COMMAND] \\-\\-help|\\-\\-version\n");
    Set<Setting<?>> described = new HashSet<>();
    for (Subcommand command : AgentMain.COMMANDS) {
      page.append(".SH ")
          .append(command.name().toUpperCase(Locale.ROOT))
          .append('\n')
          .append(text(command.description()));
      page.append(".TP\n.I ")
          .append(command.operands().label())
          .append('\n')
          .append(text(command.operands().help()));
      command.flagGroups().forEach((heading, flags) -> addFlags(page, heading, flags, described));
      for (int line = 0; line < command.examples().size(); line++) {
        page.append(line == 0 ? ".SS Examples\n" : line % 2 == 0 ? ".PP\n" : ".IP\n")
            .append(text(command.examples().get(line)));
      }
    }
    Files.writeString(Path.of(args[1]), page + Files.readString(Path.of(args[0])));
  }

  private static void addFlags(
      StringBuilder page, String heading, List<Setting<?>> flags, Set<Setting<?>> described) {
    page.append(heading.isEmpty() ? "" : ".SS " + text(heading));
    StringJoiner again = new StringJoiner(", ", "Also, as above: ", ".").setEmptyValue("");
    for (Setting<?> flag : flags) {
      if (described.add(flag)) {
        page.append(".TP\n.B ")
            .append(text((flag.flag() + " " + flag.label()).strip()))
            .append(text(flag.help()));
      } else {
        again.add(flag.flag());
      }
    }
    page.append(again.length() == 0 ? "" : ".PP\n" + text(again.toString()));
  }

  // A line that roff takes for nothing but text.
  private static String text(String line) {
    return "\\&" + line.replace("\\", "\\e").replace("-", "\\-") + "\n";
  }
}
