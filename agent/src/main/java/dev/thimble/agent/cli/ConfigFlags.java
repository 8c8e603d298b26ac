package dev.thimble.agent.cli;

import dev.thimble.agent.config.Config;
import dev.thimble.agent.config.Configs;
import dev.thimble.agent.support.SettingException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The arguments that {@code run} and {@code check} share. */
final class ConfigFlags {
  @Parameters(
      paramLabel = "CONFIG",
      arity = "0..1",
      description = "A TOML file. Default: the sensors that can be found, or else kernel counters.")
  private @Nullable Path file;

  @Option(names = "--sysfs", paramLabel = "DIR", description = "A folder to use in place of /sys.")
  private @Nullable Path sysfs;

  @Option(names = "--json", description = "Print one JSON object a line.")
  private boolean json;

  boolean json() {
    return json;
  }

  boolean hasFile() {
    return file != null;
  }

  Config load() {
    if (sysfs != null && !Files.isDirectory(sysfs)) {
      throw new SettingException("sysfs", sysfs + " is not a folder");
    }
    Path root = sysfs == null ? Configs.SYSFS : sysfs;
    if (file == null) {
      return Configs.discover(root, json);
    }
    Config config = Configs.read(file, root);
    return json ? Configs.printingJson(config) : config;
  }
}
