package dev.thimble.sim.bench;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The agent's resident memory beside an empty JVM's, and its CPU when it has little to do. */
final class FootprintSuite implements Suite {
  private static final int SETTLING_SECONDS = 10;
  private static final int SECONDS = 30;
  private static final int MANY_STREAMS = 200;
  private static final String STREAM =
      "[[stream]]\nsource = \"thermal:cpu-thermal\"\nevery = \"1s\"\nwindow = \"5s\"\nsize = 64\n";

  /** A program that does nothing. */
  static final class Empty {
    public static void main(String[] args) throws InterruptedException {
      Thread.sleep(Long.MAX_VALUE);
    }
  }

  @Override
  public void run(Report report) throws IOException, InterruptedException {
    Processes.seconds(List.of(Processes.agent(), "run", "--help"));
    Path folder = Files.createTempDirectory("thimble-bench");
    try {
      Path zone = Files.createDirectories(folder.resolve("class/thermal/thermal_zone0"));
      Files.writeString(zone.resolve("type"), "cpu-thermal\n");
      Files.writeString(zone.resolve("temp"), "48312\n");
      measurePlain(report, folder);
      measureMany(report, folder);
      measureNetworked(report, folder);
    } finally {
      Processes.seconds(List.of("rm", "-r", folder.toString()));
    }
  }

  private static void measurePlain(Report report, Path folder)
      throws IOException, InterruptedException {
    try (Watched agent = agent(folder, STREAM)) {
      Thread.sleep(SETTLING_SECONDS * 1000L);
      double before = agent.cpuSeconds();
      Thread.sleep(SECONDS * 1000L);
      double share = 100 * (agent.cpuSeconds() - before) / SECONDS;
      report.compare(
          "peak RSS, one sysfs stream to `stdout`",
          "an empty JVM",
          agent.peakMegabytes(),
          emptyLike(agent),
          "MB",
          Target.atMost(1.35));
      report.compare(
          "its CPU, at a reading a second", "a whole core", share, 100, "%", Target.atMost(0.01));
    }
  }

  private static void measureMany(Report report, Path folder)
      throws IOException, InterruptedException {
    StringBuilder toml = new StringBuilder();
    for (int stream = 0; stream < MANY_STREAMS; stream++) {
      toml.append(STREAM).append("name = \"zone-").append(stream).append("\"\n");
    }
    try (Watched agent = agent(folder, toml.toString())) {
      Thread.sleep(SECONDS * 1000L);
      report.compare(
          "peak RSS, " + MANY_STREAMS + " such streams",
          "an empty JVM",
          agent.peakMegabytes(),
          emptyLike(agent),
          "MB",
          Target.atMost(1.8));
    }
  }

  private static void measureNetworked(Report report, Path folder)
      throws IOException, InterruptedException {
    String work = "peak RSS, the same to MQTT and Prometheus";
    if (!Processes.isInstalled("mosquitto")) {
      report.skip(work, "an empty JVM", Target.atMost(1.6), "mosquitto is not on the PATH");
      return;
    }
    int brokerPort = freePort();
    int metricsPort = freePort();
    Path settings =
        Files.writeString(
            folder.resolve("broker.conf"),
            "listener " + brokerPort + " 127.0.0.1\nallow_anonymous true\n");
    String toml =
        "state = \"%s/state\"\n%s[[output]]\ntype = \"mqtt\"\nurl = \"tcp://127.0.0.1:%d\"\n[[output]]\ntype = \"prometheus\"\nlisten = \"127.0.0.1:%d\"\n";
    try (Watched broker = new Watched(List.of("mosquitto", "-v", "-c", settings.toString()));
        Watched agent = agent(folder, toml.formatted(folder, STREAM, brokerPort, metricsPort))) {
      for (int scrape = 0; scrape < SECONDS / 5; scrape++) {
        Thread.sleep(5000);
        URI.create("http://127.0.0.1:" + metricsPort + "/metrics").toURL().openStream().close();
      }
      report.compare(
          work, "an empty JVM", agent.peakMegabytes(), emptyLike(agent), "MB", Target.atMost(1.6));
      if (!broker.stop().contains("Received PUBLISH")) {
        throw new IOException("the broker got nothing: " + agent.stop());
      }
    }
  }

  static Watched agent(Path folder, String toml) throws IOException {
    Path config = Files.writeString(folder.resolve("agent.toml"), toml);
    return new Watched(
        List.of(Processes.agent(), "run", config.toString(), "--sysfs", folder.toString()));
  }

  // The same flags, but for the class archive, which fits only the agent's jars.
  static double emptyLike(Watched agent) throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(agent.commandLine());
    command.subList(command.indexOf("-cp"), command.size()).clear();
    command.removeIf(flag -> flag.startsWith("-XX:SharedArchiveFile"));
    command.addAll(
        List.of(
            "-cp",
            Machine.checkout().resolve("sim/target/bench/classes").toString(),
            Empty.class.getName()));
    try (Watched empty = new Watched(command)) {
      Thread.sleep(2000);
      return empty.peakMegabytes();
    }
  }

  static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }
}
