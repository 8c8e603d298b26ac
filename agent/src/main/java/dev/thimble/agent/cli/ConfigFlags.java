package dev.thimble.agent.cli;

import dev.thimble.agent.config.Config;
import dev.thimble.agent.config.Configs;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The arguments that {@code run} and {@code check} share. */
final class ConfigFlags {
  static final Subcommand.Operands FILE =
      new Subcommand.Operands(
          "CONFIG",
          "A TOML file. Default: the sensors that can be found, or else kernel counters.",
          false);
  static final Setting<String> SYSFS =
      Setting.text("sysfs", "DIR", "A folder to use in place of /sys.");
  static final Setting<Boolean> JSON = Setting.toggle("json", "Print one JSON object a line.");

  static final Setting<String> LOG_LEVEL =
      Setting.choice("log_level", Commands.LOG_LEVEL_HELP, Diagnostics.LEVELS, Diagnostics.LEVELS);

  private ConfigFlags() {}

  static Config load(Settings flags, List<String> file) {
    Diagnostics.startLog(flags.get(LOG_LEVEL));
    String sysfs = flags.get(SYSFS);
    Path root = sysfs == null ? Configs.SYSFS : Path.of(sysfs);
    if (sysfs != null && !Files.isDirectory(root)) {
      throw SYSFS.fault(sysfs + " is not a folder");
    }
    boolean json = flags.get(JSON, false);
    if (file.isEmpty()) {
      return Configs.discover(root, json);
    }
    Config config = Configs.read(Path.of(file.get(0)), root);
    return json ? Configs.printingJson(config) : config;
  }
}
