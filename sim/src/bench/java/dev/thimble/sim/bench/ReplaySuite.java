package dev.thimble.sim.bench;

import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.SeededBits;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** {@code thimble-sim replay} from start to exit, at one and at ten times the trace's size. */
final class ReplaySuite implements Suite {
  private static final int EVENTS = 1_000_000;
  // Sorting n different values takes n log n.
  private static final Target TIME = Target.atMost(12);
  private static final Target MEMORY = Target.atMost(1.25);

  private final String sim = Machine.checkout().resolve("sim/bin/thimble-sim").toString();

  private record Cost(double seconds, double megabytes) {}

  @Override
  public void run(Report report) throws IOException, InterruptedException {
    Processes.seconds(List.of(sim, "--version"));
    Path small = Files.createTempFile("thimble-bench", ".txt");
    Path large = Files.createTempFile("thimble-bench", ".txt");
    try {
      write(small, EVENTS);
      write(large, 10 * EVENTS);
      for (String options : List.of("-Xmx32m", "")) {
        Cost once = replay(small, options);
        Cost tenfold = replay(large, options);
        String work =
            " for 10⁷ events, in " + (options.isEmpty() ? "the default" : "a 32 MB") + " heap";
        report.compare("time" + work, "10⁶ events", tenfold.seconds(), once.seconds(), "s", TIME);
        report.compare(
            "peak memory" + work,
            "10⁶ events",
            tenfold.megabytes(),
            once.megabytes(),
            "MB",
            MEMORY);
      }
    } finally {
      Files.delete(small);
      Files.delete(large);
    }
  }

  private Cost replay(Path trace, String javaOptions) throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(List.of("env", "JAVA_OPTS=" + javaOptions, sim, "replay"));
    command.addAll(List.of(trace.toString(), "--trials", "100", "--seed", "1"));
    long start = System.nanoTime();
    try (Watched running = new Watched(command)) {
      double peak = running.awaitPeakMegabytes();
      return new Cost((System.nanoTime() - start) / 1e9, peak);
    }
  }

  // Nearly all different, which is the hardest case for exact answers.
  private static void write(Path file, int events) throws IOException {
    BitSource bits = new SeededBits(1);
    try (Writer out = Files.newBufferedWriter(file)) {
      for (int event = 0; event < events; event++) {
        out.write(bits.nextBits(36) + "\n");
      }
    }
  }
}
