package dev.thimble.sim.bench;

import java.io.IOException;
import java.io.OutputStream;
import java.net.ConnectException;
import java.net.Proxy;
import java.net.URI;
import java.net.URL;
import java.net.URLConnection;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The agent's resident memory with a serial stream that goes to InfluxDB and to Home Assistant. */
final class OutputsSuite implements Suite {
  private static final String WORK = "peak RSS, a serial stream to `influx` and `mqtt`";
  private static final Target TARGET = Target.atMost(1.7);
  private static final int SECONDS = 25;
  private static final String INFLUX =
      """
      reporting-disabled = true
      bind-address = "127.0.0.1:%2$d"
      [meta]
      dir = "%1$s/meta"
      [data]
      dir = "%1$s/data"
      wal-dir = "%1$s/wal"
      [http]
      bind-address = "127.0.0.1:%3$d"
      """;
  private static final String AGENT =
      """
      state = "%1$s/state"
      [[stream]]
      source = "serial:%1$s/port"
      column = "temp"
      unit = "°C"
      window = "2s"
      size = 64
      [[output]]
      type = "mqtt"
      url = "tcp://127.0.0.1:%2$d"
      home_assistant = true
      [[output]]
      type = "influx"
      url = "http://127.0.0.1:%3$d/write?db=bench"
      """;

  @Override
  public void run(Report report) throws IOException, InterruptedException {
    for (String program : List.of("socat", "mosquitto", "influxd")) {
      if (!Processes.isInstalled(program)) {
        report.skip(WORK, "an empty JVM", TARGET, program + " is not on the PATH");
        return;
      }
    }
    Processes.seconds(List.of(Processes.agent(), "run", "--help"));
    Path folder = Files.createTempDirectory("thimble-bench");
    Process port =
        new ProcessBuilder("socat", "-u", "STDIN", "PTY,rawer,link=" + folder.resolve("port"))
            .start();
    try {
      measure(report, folder, port.getOutputStream());
    } finally {
      port.destroy();
      port.waitFor();
      Processes.seconds(List.of("rm", "-rf", folder.toString()));
    }
  }

  private static void measure(Report report, Path folder, OutputStream port)
      throws IOException, InterruptedException {
    int brokerPort = FootprintSuite.freePort();
    int httpPort = FootprintSuite.freePort();
    Path brokerFile =
        Files.writeString(
            folder.resolve("broker.conf"),
            "listener " + brokerPort + " 127.0.0.1\nallow_anonymous true\n");
    Path influxFile =
        Files.writeString(
            folder.resolve("influx.conf"),
            INFLUX.formatted(folder, FootprintSuite.freePort(), httpPort));
    try (Watched broker = new Watched(List.of("mosquitto", "-v", "-c", brokerFile.toString()));
        Watched influx = new Watched(List.of("influxd", "run", "-config", influxFile.toString()))) {
      createDatabase(httpPort);
      try (Watched agent =
          FootprintSuite.agent(folder, AGENT.formatted(folder, brokerPort, httpPort))) {
        for (int line = 0; line < 10 * SECONDS; line++) {
          port.write(
              ("temp=" + (2000 + line * 37 % 300) / 100.0 + " humidity=48\r\n")
                  .getBytes(StandardCharsets.US_ASCII));
          port.flush();
          Thread.sleep(100);
        }
        report.compare(
            WORK,
            "an empty JVM",
            agent.peakMegabytes(),
            FootprintSuite.emptyLike(agent),
            "MB",
            TARGET);
        String log = agent.stop();
        if (!broker.stop().contains("thimble-state/")
            || !influx.stop().contains("/write?db=bench HTTP/1.1\" 204")) {
          throw new IOException("a server got no readings: " + log);
        }
      }
    }
  }

  private static void createDatabase(int httpPort) throws IOException, InterruptedException {
    URL url = URI.create("http://127.0.0.1:" + httpPort + "/query?q=CREATE+DATABASE+bench").toURL();
    for (int tries = 0; ; tries++) {
      try {
        URLConnection request = url.openConnection(Proxy.NO_PROXY);
        request.setDoOutput(true);
        request.getOutputStream().close();
        request.getInputStream().close();
        return;
      } catch (ConnectException e) {
        if (tries == 100) {
          throw e;
        }
        Thread.sleep(200);
      }
    }
  }
}
