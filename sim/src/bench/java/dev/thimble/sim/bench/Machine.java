package dev.thimble.sim.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Where the benchmarks run. */
final class Machine {
  private Machine() {}

  /** The top folder of the project, which the launcher names. */
  static Path checkout() {
    return Path.of(System.getProperty("thimble.root", "."));
  }

  static String describe() throws IOException {
    return "Measured on %s (%s, %s cores) with %s %s."
        .formatted(
            processor(),
            System.getProperty("os.arch"),
            Runtime.getRuntime().availableProcessors(),
            System.getProperty("java.vm.name"),
            System.getProperty("java.version"));
  }

  private static String processor() throws IOException {
    Path info = Path.of("/proc/cpuinfo");
    Matcher model =
        Pattern.compile("(?m)^(?:model name|Model)\\s*: (.+)$")
            .matcher(Files.exists(info) ? Files.readString(info) : "");
    return model.find() ? model.group(1) : System.getProperty("os.name");
  }
}
