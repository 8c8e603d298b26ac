package dev.thimble.agent.cli;

import dev.thimble.agent.window.SampleSettings;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that set a sampler's parameters, as a picocli mixin. */
public final class SampleFlags {
  @Option(
      names = "--size",
      paramLabel = "K",
      converter = Count.class,
      description = "Items to keep. Default: 1024.")
  private @Nullable Long size;

  @Option(
      names = "--error",
      paramLabel = "E",
      description = "Choose the size for this rank error, such as 0.01.")
  private @Nullable Double error;

  @Option(
      names = "--confidence",
      paramLabel = "C",
      description = "The chance that the answers are within their bounds. Default: 0.99.")
  private @Nullable Double confidence;

  @Option(
      names = "--fraction",
      paramLabel = "EXPR",
      description =
          "Estimate the share of events that match, such as value>1000, proto=udp or port=53."
              + " May repeat.")
  private List<String> fractions = new ArrayList<>();

  @Option(
      names = "--last",
      paramLabel = "N",
      converter = Count.class,
      description = "For sliding: the number of recent events to sample from.")
  private @Nullable Long last;

  @Option(
      names = "--epsilon",
      paramLabel = "E",
      description = "For chop and distinct: the greatest chance of no answer. Default: 0.001.")
  private @Nullable Double epsilon;

  @Option(
      names = "--hash-seed",
      paramLabel = "N",
      description = "For distinct: shared hashes, so that sketches can merge.")
  private @Nullable Long hashSeed;

  @Option(
      names = "--value-bits",
      paramLabel = "B",
      description = "Pack values, which must be whole numbers, to this width.")
  private @Nullable Long valueBits;

  @Option(
      names = "--time-bits",
      paramLabel = "B",
      description =
          "Pack times to this width, as milliseconds from a window's first; 0 keeps none.")
  private @Nullable Long timeBits;

  @Option(
      names = "--max-events",
      paramLabel = "N",
      converter = Count.class,
      description = "Pack positions for a window of at most this many events.")
  private @Nullable Long maxEvents;

  /** The settings of the named sampler, or of the default one. */
  public SampleSettings toSettings(@Nullable String sampler) {
    SampleSettings settings = new SampleSettings();
    settings.sampler = sampler;
    settings.size = size;
    settings.error = error;
    settings.confidence = confidence;
    settings.fractions.addAll(fractions);
    settings.last = last;
    settings.epsilon = epsilon;
    settings.hashSeed = hashSeed;
    settings.valueBits = valueBits;
    settings.timeBits = timeBits;
    settings.maxEvents = maxEvents;
    return settings;
  }
}
