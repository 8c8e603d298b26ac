package dev.thimble.agent.testing;

import dev.thimble.agent.cli.AgentMain;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** {@code thimble-agent} as a process of its own, in a 32 MB heap, so that it can be signalled. */
public final class AgentProcess implements AutoCloseable {
  /** The JVM that runs the tests. */
  public static final Path JAVA = Path.of(System.getProperty("java.home"), "bin", "java");

  private final Process process;
  private final Path out;
  private final Path err;

  public AgentProcess(Path folder, Object... args) throws IOException {
    this(folder, Map.of(), args);
  }

  public AgentProcess(Path folder, Map<String, String> environment, Object... args)
      throws IOException {
    this(List.of(JAVA.toString()), folder, environment, args);
  }

  /** Starts it as systemd does: as the leader of a session that has no terminal. */
  public static AgentProcess asService(
      Path java, Path folder, Map<String, String> environment, Object... args) throws IOException {
    return new AgentProcess(List.of("setsid", java.toString()), folder, environment, args);
  }

  private AgentProcess(
      List<String> java, Path folder, Map<String, String> environment, Object... args)
      throws IOException {
    out = Files.createTempFile(folder, "out", ".txt");
    err = Files.createTempFile(folder, "err", ".txt");
    ProcessBuilder builder = builder(java, folder, args);
    builder.environment().putAll(environment);
    process = builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
  }

  /** For a test that connects the streams itself. */
  public static ProcessBuilder builder(Path folder, Object... args) {
    return builder(List.of(JAVA.toString()), folder, args);
  }

  private static ProcessBuilder builder(List<String> java, Path folder, Object[] args) {
    List<String> command = new ArrayList<>(java);
    command.addAll(
        List.of("-Xmx32m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-XX:-UsePerfData"));
    command.addAll(
        List.of("-cp", System.getProperty("java.class.path"), AgentMain.class.getName()));
    Stream.of(args).map(Object::toString).forEach(command::add);
    ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
    // The JVM would announce these on standard error.
    builder.environment().remove("JAVA_TOOL_OPTIONS");
    return builder;
  }

  public AgentProcess feed(String text) throws IOException {
    return feed(text.getBytes(StandardCharsets.UTF_8));
  }

  public AgentProcess feed(byte[] bytes) throws IOException {
    process.getOutputStream().write(bytes);
    process.getOutputStream().flush();
    return this;
  }

  public String out() throws IOException {
    return Files.readString(out);
  }

  public String err() throws IOException {
    return Files.readString(err);
  }

  public ProcessHandle handle() {
    return process.toHandle();
  }

  public boolean isAlive() {
    return process.isAlive();
  }

  /** Ends its input, and waits for it. */
  public Outcome finish() throws IOException, InterruptedException {
    process.getOutputStream().close();
    return await();
  }

  /** Sends SIGTERM with its input still open, and waits for it. */
  public Outcome terminate() throws IOException, InterruptedException {
    process.toHandle().destroy();
    return await();
  }

  /** Sends SIGKILL, and waits for it. */
  @Override
  public void close() throws InterruptedException {
    process.toHandle().destroyForcibly();
    process.waitFor();
  }

  private Outcome await() throws IOException, InterruptedException {
    if (!process.waitFor(120, TimeUnit.SECONDS)) {
      close();
      throw new AssertionError("it never ended: " + err());
    }
    return new Outcome(process.exitValue(), out(), err());
  }
}
