package dev.thimble.sim.bench;

import dev.thimble.agent.config.Config;
import dev.thimble.agent.config.Configs;
import dev.thimble.agent.config.StreamConfig;
import dev.thimble.agent.run.Agent;
import dev.thimble.agent.support.Clock;
import dev.thimble.agent.support.settings.TomlFile;
import java.io.PrintWriter;
import java.io.Writer;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;

/** The live agent inside this JVM, over a billion events: its garbage and its heap. */
final class SoakSuite implements Suite {
  private static final long EVENTS = 1_000_000_000;
  private static final int WINDOWS = 100_000;

  @Override
  public void run(Report report) throws InterruptedException {
    Table table = report.table("heap", "measure", "result");
    CountingSource oneWindow = new CountingSource(EVENTS / 10);
    run(oneWindow, "\"1h\"", Writer.nullWriter());
    table.row("bytes allocated for an event, within a window", oneWindow.bytesPerEvent());
    HeapWatch heap = new HeapWatch();
    nanosAnEvent(heap);
    table.row("live heap after 10⁸ events and 10⁴ windows, kB", heap.used.get(0) / 1000);
    table.row(
        "live heap after 10⁹ events and 10⁵ windows, kB",
        heap.used.get(heap.used.size() - 1) / 1000);
    table.row(
        "the most at any tenth between, kB",
        heap.used.stream().mapToLong(bytes -> bytes).max().orElseThrow() / 1000);
  }

  /** Runs the billion events in windows of 10,000, whose JSON goes to {@code out}. */
  static double nanosAnEvent(Writer out) throws InterruptedException {
    long start = System.nanoTime();
    run(new CountingSource(EVENTS), Long.toString(EVENTS / WINDOWS), out);
    return (System.nanoTime() - start) / (double) EVENTS;
  }

  private static void run(CountingSource source, String window, Writer out)
      throws InterruptedException {
    String toml = "entropy = \"os\"\n[[stream]]\nsource = \"stdin\"\nsize = 64\nwindow = " + window;
    Config read = Configs.of(TomlFile.parse(toml, "soak"), Configs.SYSFS);
    StreamConfig stream = read.streams().get(0).withSource(source);
    Config config =
        new Config("bench", null, read.checkpointNanos(), List.of(stream), read.outputs());
    new Agent(config, new PrintWriter(out), Clock.SYSTEM).run(Long.MAX_VALUE);
  }

  /** Takes the published lines, and collects garbage after each tenth of them. */
  private static final class HeapWatch extends Writer {
    private final List<Long> used = new ArrayList<>();
    private long lines;

    @Override
    public void write(char[] text, int offset, int length) {
      if (length > 0 && text[offset + length - 1] == '\n' && ++lines % (WINDOWS / 10) == 0) {
        System.gc();
        used.add(
            ManagementFactory.getMemoryPoolMXBeans().stream()
                .filter(pool -> pool.getCollectionUsage() != null)
                .mapToLong(pool -> pool.getCollectionUsage().getUsed())
                .sum());
      }
    }

    @Override
    public void flush() {}

    @Override
    public void close() {}
  }
}
