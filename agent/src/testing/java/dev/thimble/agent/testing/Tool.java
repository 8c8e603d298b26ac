package dev.thimble.agent.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A program of the system, run in a test's folder. Its command is split at spaces. */
public final class Tool implements AutoCloseable {
  private final Process process;
  private final Path log;

  public Tool(Path folder, String command) throws IOException {
    log = Files.createTempFile(folder, "tool", ".txt");
    process =
        new ProcessBuilder(List.of(command.split(" ")))
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
  }

  /** Runs it to a good end, and gives what it printed. */
  public static String run(Path folder, String command, String input) throws Exception {
    try (Tool tool = new Tool(folder, command)) {
      tool.process.getOutputStream().write(input.getBytes(StandardCharsets.UTF_8));
      tool.process.getOutputStream().close();
      assertThat(tool.process.waitFor(120, TimeUnit.SECONDS)).as(command).isTrue();
      assertThat(tool.process.exitValue()).as(command + ": " + tool.printed()).isZero();
      return tool.printed();
    }
  }

  /** Starts Mosquitto on loopback, with more lines of configuration, and waits until it listens. */
  public static Tool mosquitto(Path folder, int port, String settings) throws Exception {
    String user = "user " + System.getProperty("user.name");
    Files.writeString(
        folder.resolve("broker.conf"), user + "\nlistener " + port + " 127.0.0.1\n" + settings);
    Tool broker = new Tool(folder, "/usr/sbin/mosquitto -c broker.conf");
    Waiting.until("the broker", () -> !broker.process.isAlive() || Ports.isListening(port));
    assertThat(broker.process.isAlive()).as(broker.printed()).isTrue();
    return broker;
  }

  public String printed() throws IOException {
    return new String(Files.readAllBytes(log), StandardCharsets.UTF_8);
  }

  /** Sends SIGTERM, and waits for it. */
  public void terminate() throws InterruptedException {
    process.destroy();
    assertThat(process.waitFor(120, TimeUnit.SECONDS)).isTrue();
  }

  /** Sends SIGKILL, and waits for it. */
  @Override
  public void close() throws InterruptedException {
    process.destroyForcibly().waitFor();
  }
}
