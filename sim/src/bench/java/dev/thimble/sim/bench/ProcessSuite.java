package dev.thimble.sim.bench;

import java.io.IOException;

/** {@code thimble-agent sample} against command-line tools, from start to exit, on large files. */
final class ProcessSuite implements Suite {
  private static final long CAPTURE_BYTES = 4_000_000_000L;
  private static final long LOG_BYTES = 1_000_000_000L;
  private static final int RUNS = 3;

  @Override
  public void run(Report report) throws IOException, InterruptedException {
    try (MadeFile capture = new MadeFile(file -> MadeTraces.writeCapture(file, CAPTURE_BYTES))) {
      capture.race(
          report,
          "`sample` on a 4 GB pcap",
          capture.sample(),
          new MadeFile.Peer("capinfos -c", RUNS, Target.atMost(1)));
    }
    try (MadeFile log = new MadeFile(file -> MadeTraces.writeLog(file, LOG_BYTES))) {
      String work = "`sample` on a 1 GB CSV";
      double ours = log.sample();
      log.race(report, work, ours, new MadeFile.Peer("shuf -n 1024", RUNS, Target.atMost(0.6)));
      log.race(
          report, work, ours, new MadeFile.Peer("mlr --csv sample -k 1024", 1, Target.faster(10)));
      log.race(
          report,
          "the same with `--per device`, 12 keys",
          log.sample("--per", "device"),
          new MadeFile.Peer("mlr --csv sample -k 1024 -g device", 1, Target.faster(5)));
      String baseline = System.getenv("THIMBLE_BASELINE");
      if (baseline != null) {
        report.compare(
            work, "an earlier Thimble", ours, log.sampleWith(baseline), "s", Target.atMost(1));
      }
    }
  }
}
