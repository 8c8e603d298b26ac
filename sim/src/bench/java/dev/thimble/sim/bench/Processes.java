package dev.thimble.sim.bench;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Runs and times whole programs. */
final class Processes {
  private Processes() {}

  /** The path of {@code thimble-agent} in this checkout. */
  static String agent() {
    return Machine.checkout().resolve("agent/bin/thimble-agent").toString();
  }

  static boolean isInstalled(String program) {
    return Stream.of(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator))
        .anyMatch(folder -> Files.isExecutable(Path.of(folder, program)));
  }

  /** Wall-clock seconds from start to exit. The output is dropped; a failure quotes its errors. */
  static double seconds(List<String> command) throws IOException, InterruptedException {
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectOutput(ProcessBuilder.Redirect.DISCARD);
    // Those options were meant for the benchmark's own JVM.
    builder.environment().remove("JAVA_OPTS");
    long start = System.nanoTime();
    Process process = builder.start();
    process.getOutputStream().close();
    String errors = new String(process.getErrorStream().readAllBytes(), StandardCharsets.UTF_8);
    if (process.waitFor() != 0) {
      throw new IOException(String.join(" ", command) + " failed: " + errors.strip());
    }
    return (System.nanoTime() - start) / 1e9;
  }

  /** The median of {@link #seconds} over some runs. */
  static double medianSeconds(int runs, List<String> command)
      throws IOException, InterruptedException {
    double[] times = new double[runs];
    for (int run = 0; run < runs; run++) {
      times[run] = seconds(command);
    }
    return Timings.median(times);
  }
}
