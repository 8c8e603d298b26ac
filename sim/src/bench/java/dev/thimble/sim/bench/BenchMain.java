package dev.thimble.sim.bench;

import dev.thimble.agent.cli.Commands;
import dev.thimble.agent.support.UsageException;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The {@code thimble-bench} program. */
@Command(
    name = "thimble-bench",
    description = "Measures Thimble beside its peers, and prints the ratios as Markdown.",
    mixinStandardHelpOptions = true,
    versionProvider = Commands.Version.class)
public final class BenchMain implements Callable<Integer> {
  private static final Map<String, Supplier<Suite>> SUITES = new LinkedHashMap<>();

  static {
    SUITES.put("reservoir", ReservoirSuite::new);
    SUITES.put("samplers", SamplersSuite::new);
    SUITES.put("answers", AnswersSuite::new);
    SUITES.put("fit", FitSuite::new);
    SUITES.put("counters", CountersSuite::new);
    SUITES.put("recorder", RecorderSuite::new);
    SUITES.put("pick", PickSuite::new);
    SUITES.put("tables", TablesSuite::new);
    SUITES.put("entropy", EntropySuite::new);
    SUITES.put("start", StartSuite::new);
    SUITES.put("process", ProcessSuite::new);
    SUITES.put("logs", LogsSuite::new);
    SUITES.put("signals", SignalsSuite::new);
    SUITES.put("live", LiveSuite::new);
    SUITES.put("soak", SoakSuite::new);
    SUITES.put("footprint", FootprintSuite::new);
    SUITES.put("outputs", OutputsSuite::new);
    SUITES.put("capture", CaptureSuite::new);
    SUITES.put("merge", MergeSuite::new);
    SUITES.put("replay", ReplaySuite::new);
  }

  @Parameters(paramLabel = "SUITE", description = "The suites to run. Default: all.")
  private List<String> names = new ArrayList<>();

  @Option(names = "--list", description = "Print the names of the suites.")
  private boolean list;

  @Option(names = "--write-docs", description = "Also put each table in its place in the manual.")
  private boolean writeDocs;

  @Spec private CommandSpec spec;

  /** Runs the suites that the arguments name. */
  public static void main(String[] args) {
    System.exit(Commands.run(new BenchMain(), args));
  }

  @Override
  public Integer call() throws IOException {
    PrintWriter out = spec.commandLine().getOut();
    if (list) {
      SUITES.keySet().forEach(out::println);
      return 0;
    }
    for (String name : names) {
      if (!SUITES.containsKey(name)) {
        throw new UsageException(
            "no suite \"" + name + "\"; the suites are " + String.join(", ", SUITES.keySet()));
      }
    }
    publish(Map.of("machine", Machine.describe() + "\n"));
    int status = 0;
    for (String name : names.isEmpty() ? SUITES.keySet() : names) {
      out.println("## " + name + "\n");
      out.flush();
      status |= runSuite(name) ? 0 : Commands.BAD_INPUT;
    }
    return status;
  }

  // One suite that fails does not cost the others their run.
  private boolean runSuite(String name) {
    long start = System.nanoTime();
    try {
      Report report = new Report(name);
      SUITES.get(name).get().run(report);
      publish(report.blocks());
      System.err.println(name + " took " + (System.nanoTime() - start) / 1_000_000_000 + " s");
      return true;
    } catch (Exception e) {
      System.err.println(name + " failed:");
      e.printStackTrace();
      return false;
    }
  }

  private void publish(Map<String, String> blocks) throws IOException {
    PrintWriter out = spec.commandLine().getOut();
    for (Map.Entry<String, String> block : blocks.entrySet()) {
      out.println(block.getValue());
      out.flush();
      if (writeDocs && !Manual.replace(Machine.checkout(), block.getKey(), block.getValue())) {
        System.err.println("no page of the manual has " + Manual.opening(block.getKey()));
      }
    }
  }
}
