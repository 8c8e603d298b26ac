package dev.thimble.sim.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** {@code thimble-agent sample} with several columns, and on named readings. */
final class LogsSuite implements Suite {
  private static final long BYTES = 400_000_000;
  private static final List<String> COLUMNS =
      List.of("temp_c", "humidity", "pressure_hpa", "volts");

  @Override
  public void run(Report report) throws IOException, InterruptedException {
    try (MadeFile table = new MadeFile(file -> MadeTraces.writeWideLog(file, BYTES))) {
      double apart = 0;
      List<String> flags = new ArrayList<>();
      for (String column : COLUMNS) {
        apart += table.sample("--column", column);
        flags.addAll(List.of("--column", column));
      }
      double together = table.sample(flags.toArray(new String[0]));
      report.compare(
          "four columns of a 400 MB CSV", "four passes", together, apart, "s", Target.atMost(0.5));
    }
    try (MadeFile log = new MadeFile(file -> MadeTraces.writeNamedLog(file, BYTES))) {
      log.race(
          report,
          "a named reading in a 400 MB log",
          log.sample("--column", "humidity"),
          new MadeFile.Peer("mlr --dkvp --ifs space sample -k 1024", 1, Target.faster(3)));
    }
  }
}
