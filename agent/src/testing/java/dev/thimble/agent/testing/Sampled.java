package dev.thimble.agent.testing;

import dev.thimble.agent.cli.SettingFlags;
import dev.thimble.agent.entropy.Entropy;
import dev.thimble.agent.entropy.StreamEntropy;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.format.Traces;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.agent.window.TraceWindows;
import dev.thimble.agent.window.series.SeriesListener;
import dev.thimble.agent.window.spec.SampleSettings;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.agent.window.spec.WindowRule;
import java.io.ByteArrayInputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/** The pipeline, set up by the flags of {@code sample}. */
public final class Sampled {
  private final Settings settings;

  private Sampled(Settings settings) {
    this.settings = settings;
  }

  public static Sampled by(List<String> flags, String... more) {
    List<String> all = new ArrayList<>(flags);
    all.addAll(List.of(more));
    return new Sampled(
        SettingFlags.parse(Settings.concat(SampleSettings.ALL, ReadOptions.SETTINGS), all));
  }

  public SampleSpec spec() {
    return SampleSpec.of(settings).withRecords(true);
  }

  public EventReader open(byte[] trace) {
    return Traces.open(
        new ByteArrayInputStream(trace), "trace", ReadOptions.of(settings).withQuiet(true));
  }

  public Summary of(String trace, long seed) {
    return of(trace.getBytes(StandardCharsets.UTF_8), seed);
  }

  /** The whole trace as one window. */
  public Summary of(byte[] trace, long seed) {
    List<Summary> windows = new ArrayList<>();
    StreamEntropy entropy = Entropy.seeded(seed, 0);
    try (EventReader reader = open(trace)) {
      new TraceWindows(reader, entropy, windows::addAll)
          .run(spec(), WindowRule.WHOLE, SeriesListener.PLAIN);
    }
    return windows.get(0);
  }
}
