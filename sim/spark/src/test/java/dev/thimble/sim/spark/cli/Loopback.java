package dev.thimble.sim.spark.cli;

import dev.thimble.agent.testing.Inputs;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** Keeps Spark on this machine. The pom sets SPARK_LOCAL_IP, which child processes inherit. */
final class Loopback {
  static final Map<String, String> SETTINGS =
      Map.of(
          "spark.driver.host", "127.0.0.1",
          "spark.driver.bindAddress", "127.0.0.1",
          "spark.ui.enabled", "false",
          "spark.master.rest.enabled", "false");

  private Loopback() {}

  /** Writes the file that a JVM reads instead of asking a name server. */
  static Path hostsFile() {
    Path kernel = Path.of("/proc/sys/kernel/hostname");
    try {
      String name = Files.exists(kernel) ? Files.readAllLines(kernel).get(0) : "";
      Path hosts = Path.of(System.getProperty("jdk.net.hosts.file"));
      return Inputs.write(hosts, "127.0.0.1 localhost " + name + "\n");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
