package dev.thimble.agent.testing;

import dev.thimble.agent.cli.InputFlags;
import dev.thimble.agent.cli.SampleFlags;
import dev.thimble.agent.entropy.Entropy;
import dev.thimble.agent.entropy.StreamEntropy;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.format.Traces;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.window.SampleSpec;
import dev.thimble.agent.window.TraceWindows;
import dev.thimble.agent.window.Window;
import dev.thimble.agent.window.WindowRule;
import java.io.ByteArrayInputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The pipeline, set up by the flags of {@code sample}. */
public final class Sampled {
  @Mixin private InputFlags input;
  @Mixin private SampleFlags sampling;

  @Option(names = "--sampler")
  private String sampler;

  public static Sampled by(List<String> flags, String... more) {
    List<String> all = new ArrayList<>(flags);
    all.addAll(List.of(more));
    return CommandLine.populateCommand(new Sampled(), all.toArray(String[]::new));
  }

  public SampleSpec spec() {
    return sampling.toSettings(sampler).toSpec(input.toOptions()).withRecords(true);
  }

  public EventReader open(byte[] trace) {
    return Traces.open(new ByteArrayInputStream(trace), "trace", input.toOptions().withQuiet(true));
  }

  public Summary of(String trace, long seed) {
    return of(trace.getBytes(StandardCharsets.UTF_8), seed);
  }

  /** The whole trace as one window. */
  public Summary of(byte[] trace, long seed) {
    List<Summary> windows = new ArrayList<>();
    StreamEntropy entropy = Entropy.seeded(seed, 0);
    try (EventReader reader = open(trace)) {
      Window window = Window.open(spec(), reader.shape(), entropy.bits());
      new TraceWindows(reader, window, entropy, windows::add).run(WindowRule.WHOLE);
    }
    return windows.get(0);
  }
}
