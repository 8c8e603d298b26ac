package dev.thimble.sim.bench;

import java.io.IOException;

/** {@code thimble-agent sample} against command-line tools, from start to exit, on large files. */
final class ProcessSuite implements Suite {
  private static final long CAPTURE_BYTES = 4_000_000_000L;
  private static final long LOG_BYTES = 1_000_000_000L;
  private static final long PART_BYTES = CAPTURE_BYTES / 40;
  private static final int RUNS = 3;

  @Override
  public void run(Report report) throws IOException, InterruptedException {
    try (MadeFile capture = new MadeFile(file -> MadeTraces.writeCapture(file, CAPTURE_BYTES))) {
      capture.race(
          report,
          "`sample` on a 4 GB pcap",
          capture.sample(),
          new MadeFile.Peer("capinfos -c", RUNS, Target.atMost(1)));
      raceTshark(report, capture.sample("--top", "src:bytes", "--count-distinct", "src"));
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

  // Its time on a capture of no packets is taken off, and ours is not.
  private static void raceTshark(Report report, double ours)
      throws IOException, InterruptedException {
    String work = "the same with `--top src:bytes --count-distinct src`";
    String peer = "tshark -n -q -z endpoints,ip -r";
    if (!Processes.isInstalled("tshark")) {
      report.skip(work, "`tshark`", Target.faster(10), "tshark is not on the PATH");
      return;
    }
    try (MadeFile part = new MadeFile(file -> MadeTraces.writeCapture(file, PART_BYTES));
        MadeFile empty = new MadeFile(file -> MadeTraces.writeCapture(file, 0))) {
      double theirs =
          (part.time(peer, 1) - empty.time(peer, 1)) * CAPTURE_BYTES / (double) part.bytes();
      report.compare(
          work,
          "`tshark -q -z endpoints,ip`, scaled from 100 MB",
          ours,
          theirs,
          "s",
          Target.faster(10));
    }
  }
}
