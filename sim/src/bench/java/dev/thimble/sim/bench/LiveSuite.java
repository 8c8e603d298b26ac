package dev.thimble.sim.bench;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The cost of a live event, with its census and its share of windows and JSON, beside a release's.
 */
final class LiveSuite implements Suite {
  private static final int ROWS = 20_000_000;

  @Override
  public void run(Report report) throws IOException, InterruptedException {
    report.compare(
        "an event of a source in memory",
        Release.COMMIT,
        SoakSuite.nanosAnEvent(Writer.nullWriter()),
        releaseSoak(),
        "ns",
        Target.atMost(0.4));
    Path folder = Files.createDirectories(Machine.checkout().resolve("sim/target/live"));
    Path rows = folder.resolve("rows.csv");
    try (BufferedWriter out = Files.newBufferedWriter(rows)) {
      Random random = new Random(1);
      out.write("level\n");
      for (int row = 0; row < ROWS; row++) {
        out.write(random.nextInt(4096) + "\n");
      }
    }
    Path config =
        Files.writeString(
            folder.resolve("a.toml"), "[[stream]]\nsource = 'stdin'\nsize = 64\nwindow = 10000\n");
    double[][] nanos = new double[2][4];
    List<String> agents = List.of(Processes.agent(), Release.agent());
    // The first round lets each launcher build, and is overwritten.
    for (int round = -1; round < nanos[0].length; round++) {
      for (int agent = 0; agent < agents.size(); agent++) {
        List<String> command =
            List.of(
                "sh",
                "-c",
                "\"$0\" run \"$1\" <\"$2\"",
                agents.get(agent),
                config.toString(),
                rows.toString());
        nanos[agent][Math.max(0, round)] = Processes.seconds(command) * 1e9 / ROWS;
      }
    }
    report.compare(
        "a row on `stdin`: the whole of `run`, with its parsing",
        Release.COMMIT,
        Timings.median(nanos[0]),
        Timings.median(nanos[1]),
        "ns",
        Target.atMost(1));
    Files.delete(rows);
  }

  private static double releaseSoak() throws IOException, InterruptedException {
    Process soak =
        new ProcessBuilder(Release.checkout().resolve("sim/bin/thimble-bench").toString(), "soak")
            .redirectErrorStream(true)
            .start();
    String printed = new String(soak.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    Matcher row = Pattern.compile("ns for an event[^|]*\\| ([\\d.]+) ").matcher(printed);
    if (soak.waitFor() != 0 || !row.find()) {
      throw new IOException("the release's benchmark failed: " + printed);
    }
    return Double.parseDouble(row.group(1));
  }
}
