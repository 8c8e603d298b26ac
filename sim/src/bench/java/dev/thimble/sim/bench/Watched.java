package dev.thimble.sim.bench;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A running program, as Linux's /proc shows it. */
final class Watched implements AutoCloseable {
  private final Process process;
  private final Path output;

  /** Starts it, keeping both its standard output and its standard error. */
  Watched(List<String> command) throws IOException {
    output = Files.createTempFile("thimble-bench", ".out");
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(Redirect.to(output.toFile()));
    builder.environment().remove("JAVA_OPTS");
    process = builder.start();
  }

  /** The peak resident set so far, in MB. */
  double peakMegabytes() throws IOException {
    for (String line : Files.readAllLines(proc("status"))) {
      if (line.startsWith("VmHWM:")) {
        return Long.parseLong(line.replaceAll("\\D", "")) * 1024 / 1e6;
      }
    }
    throw new IOException("it has ended: " + Files.readString(output));
  }

  /** Waits for it to end well, and returns the last peak resident set that was seen, in MB. */
  double awaitPeakMegabytes() throws IOException, InterruptedException {
    double peak = 0;
    while (!process.waitFor(10, TimeUnit.MILLISECONDS)) {
      try {
        peak = peakMegabytes();
      } catch (IOException ending) {
        process.waitFor();
      }
    }
    if (process.exitValue() != 0) {
      throw new IOException("it failed: " + Files.readString(output));
    }
    return peak;
  }

  /** Writes to its standard input. */
  void feed(byte[] bytes, int offset, int length) throws IOException {
    process.getOutputStream().write(bytes, offset, length);
    process.getOutputStream().flush();
  }

  double cpuSeconds() {
    return process.info().totalCpuDuration().orElseThrow().toNanos() / 1e9;
  }

  List<String> commandLine() throws IOException {
    return List.of(Files.readString(proc("cmdline"), StandardCharsets.UTF_8).split("\0"));
  }

  String printed() throws IOException {
    return Files.readString(output);
  }

  /** Sends SIGTERM, and returns all that it printed. */
  String stop() throws IOException, InterruptedException {
    process.toHandle().destroy();
    process.waitFor();
    return Files.readString(output);
  }

  @Override
  public void close() throws IOException {
    process.destroyForcibly();
    Files.delete(output);
  }

  private Path proc(String file) {
    return Path.of("/proc", Long.toString(process.pid()), file);
  }
}
