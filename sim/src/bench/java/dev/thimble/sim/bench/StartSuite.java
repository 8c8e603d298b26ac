package dev.thimble.sim.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** {@code sample} on the README's example, which is nearly all start-up, beside a release's. */
final class StartSuite implements Suite {
  private static final int RUNS = 31;

  @Override
  public void run(Report report) throws IOException, InterruptedException {
    Path checkout = Machine.checkout();
    List<String> sample =
        List.of(
            Processes.agent(), "sample", checkout.resolve("agent/examples/wakeups.csv").toString());
    List<String> release = List.of(Release.agent(), sample.get(1), sample.get(2));
    // Lets the launcher build the agent and its class archive.
    Processes.seconds(sample);
    Processes.seconds(release);
    double[] ours = new double[RUNS];
    double[] theirs = new double[RUNS];
    for (int run = 0; run < RUNS; run++) {
      ours[run] = 1000 * Processes.seconds(sample);
      theirs[run] = 1000 * Processes.seconds(release);
    }
    report.compare(
        "`sample` on the README's example",
        Release.COMMIT,
        Timings.median(ours),
        Timings.median(theirs),
        "ms",
        Target.atMost(1));
  }
}
