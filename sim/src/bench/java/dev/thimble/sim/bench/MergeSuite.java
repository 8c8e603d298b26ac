package dev.thimble.sim.bench;

import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.SeededBits;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** {@code thimble-sim merge} over published windows, at one and at ten times the input. */
final class MergeSuite implements Suite {
  private static final int ITEMS = 256;

  @Override
  public void run(Report report) throws IOException, InterruptedException {
    String sim = Machine.checkout().resolve("sim/bin/thimble-sim").toString();
    Processes.seconds(List.of(sim, "--version"));
    double few = secondsToMerge(sim, 10_000);
    double many = secondsToMerge(sim, 100_000);
    report.compare(
        "merging 10⁵ windows of 256 items, in a 32 MB heap",
        "the same for 10⁴",
        many,
        few,
        "s",
        Target.atMost(10));
  }

  private static double secondsToMerge(String sim, int windows)
      throws IOException, InterruptedException {
    Path file = Files.createTempFile("thimble-bench", ".jsonl");
    try {
      BitSource bits = new SeededBits(windows);
      try (Writer out = Files.newBufferedWriter(file)) {
        for (int window = 0; window < windows; window++) {
          out.write(line(window, bits));
        }
      }
      return Processes.seconds(List.of("env", "JAVA_OPTS=-Xmx32m", sim, "merge", file.toString()));
    } finally {
      Files.delete(file);
    }
  }

  private static String line(int window, BitSource bits) {
    long gap = 1 + bits.nextBits(8);
    StringBuilder line = new StringBuilder("{\"stream\":\"soil\",\"sampler\":\"frugal\"");
    line.append(",\"device\":\"board-")
        .append(window % 1000)
        .append("\",\"id\":\"87edf6a367ee2d43-")
        .append(window);
    line.append("\",\"seen\":").append(gap * ITEMS).append(",\"min\":0,\"max\":4095,\"sample\":[");
    for (int item = 0; item < ITEMS; item++) {
      line.append(item == 0 ? "" : ",").append("{\"index\":").append(item * gap);
      line.append(",\"value\":").append(bits.nextBits(12)).append('}');
    }
    return line.append("]}\n").toString();
  }
}
