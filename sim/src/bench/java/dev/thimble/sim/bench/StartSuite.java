package dev.thimble.sim.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** {@code sample} on the README's example, which is nearly all start-up, beside an empty JVM. */
final class StartSuite implements Suite {
  private static final int RUNS = 31;

  /** A program that does nothing. */
  static final class Empty {
    public static void main(String[] args) {}
  }

  @Override
  public void run(Report report) throws IOException, InterruptedException {
    Path checkout = Machine.checkout();
    List<String> sample =
        List.of(
            Processes.agent(), "sample", checkout.resolve("agent/examples/wakeups.csv").toString());
    List<String> empty =
        List.of(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-cp",
            checkout.resolve("sim/target/bench/classes").toString(),
            Empty.class.getName());
    // Lets the launcher build the agent and its class archive.
    Processes.seconds(sample);
    double[] ours = new double[RUNS];
    double[] theirs = new double[RUNS];
    for (int run = 0; run < RUNS; run++) {
      ours[run] = 1000 * Processes.seconds(sample);
      theirs[run] = 1000 * Processes.seconds(empty);
    }
    report.compare(
        "`sample` on the README's example",
        "an empty JVM",
        Timings.median(ours),
        Timings.median(theirs),
        "ms",
        Target.atMost(3.5));
  }
}
