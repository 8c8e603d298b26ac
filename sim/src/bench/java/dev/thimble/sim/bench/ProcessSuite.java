package dev.thimble.sim.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** {@code thimble-agent sample} against command-line tools, from start to exit, on large files. */
final class ProcessSuite implements Suite {
  private static final long CAPTURE_BYTES = 4_000_000_000L;
  private static final long LOG_BYTES = 1_000_000_000L;
  private static final int RUNS = 3;

  private record Peer(String command, int runs, Target target) {
    String program() {
      return command.split(" ")[0];
    }
  }

  private interface Generator {
    void write(Path file) throws IOException;
  }

  @Override
  public void run(Report report) throws IOException, InterruptedException {
    // Lets the launcher build the agent before anything is timed.
    Processes.seconds(List.of(Processes.agent(), "--version"));
    race(
        report,
        "`sample` on a 4 GB pcap",
        file -> MadeTraces.writeCapture(file, CAPTURE_BYTES),
        new Peer("capinfos -c", RUNS, Target.atMost(1)));
    race(
        report,
        "`sample` on a 1 GB CSV",
        file -> MadeTraces.writeLog(file, LOG_BYTES),
        new Peer("shuf -n 1024", RUNS, Target.atMost(1)),
        new Peer("mlr --csv sample -k 1024", 1, Target.faster(10)));
  }

  private static void race(Report report, String work, Generator generator, Peer... peers)
      throws IOException, InterruptedException {
    Path folder = Files.createTempDirectory("thimble-bench");
    Path file = folder.resolve("trace");
    // For Ctrl-C. The last to be named is deleted first.
    folder.toFile().deleteOnExit();
    file.toFile().deleteOnExit();
    try {
      generator.write(file);
      double ours =
          Processes.medianSeconds(RUNS, List.of(Processes.agent(), "sample", file.toString()));
      for (Peer peer : peers) {
        String name = "`" + peer.command() + "`";
        if (Processes.isInstalled(peer.program())) {
          List<String> command = new ArrayList<>(List.of(peer.command().split(" ")));
          command.add(file.toString());
          report.compare(
              work, name, ours, Processes.medianSeconds(peer.runs(), command), "s", peer.target());
        } else {
          report.skip(work, name, peer.target(), peer.program() + " is not on the PATH");
        }
      }
    } finally {
      Files.deleteIfExists(file);
      Files.delete(folder);
    }
  }
}
