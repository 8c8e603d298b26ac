package dev.thimble.sim.spark.read;

import dev.thimble.agent.entropy.Entropy;
import dev.thimble.agent.entropy.StreamEntropy;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.format.Traces;
import dev.thimble.agent.summary.Design;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.window.TraceWindows;
import dev.thimble.agent.window.series.SeriesListener;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.sim.fleet.Grouping;
import dev.thimble.sim.spark.files.InputFile;
import dev.thimble.sim.spark.tree.Diagnostic;
import java.io.InputStream;
import java.util.List;
import java.util.Set;

/**
 * Samples a trace with the agent's pipeline. File number i draws from stream i of the seed.
 *
 * @param words the {@link TraceFlags}, as they were given
 * @param seed the job's
 */
public record TraceSampler(List<String> words, long seed) implements InputReader {
  @Override
  public void read(InputFile file, InputStream in, OutputBuffer out) {
    TraceFlags flags = TraceFlags.parse(words);
    SampleSpec spec = flags.spec(seed);
    Grouping grouping = new Grouping(Set.of("key"), flags.rule().nanos(), false);
    StreamEntropy entropy = Entropy.seeded(seed, file.number());
    String name = file.name();
    try (EventReader reader = Traces.open(in, name, flags.options(spec))) {
      new TraceWindows(
              reader,
              entropy,
              results ->
                  results.forEach(
                      window ->
                          out.window(
                              grouping.keyOf(window.label(), name), name, named(window, spec))))
          .run(
              spec,
              flags.rule(),
              new SeriesListener() {
                @Override
                public void warn(String warning) {
                  out.note(Diagnostic.Kind.WARNING, warning);
                }
              });
      String skipped = TraceWindows.describeSkipped(reader);
      if (skipped != null) {
        out.note(Diagnostic.Kind.WARNING, skipped);
      }
    }
  }

  // A column that the user chose, as by its number, is the same whatever each file calls it.
  private static Summary named(Summary window, SampleSpec spec) {
    String chosen = spec.column();
    boolean differs =
        chosen != null
            && spec.columns() == 1
            && !chosen.equalsIgnoreCase(window.design().valueName());
    return differs ? window.withDesign(window.design().withValueName(Design.UNNAMED)) : window;
  }
}
