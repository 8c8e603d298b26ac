package dev.thimble.sim.spark.read;

import dev.thimble.agent.cli.InputFlags;
import dev.thimble.agent.cli.SampleFlags;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.window.SampleSettings;
import dev.thimble.agent.window.SampleSpec;
import dev.thimble.agent.window.WindowRule;
import dev.thimble.core.random.SeededBits;
import dev.thimble.core.stream.SamplerKind;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** How to sample each trace, as a picocli mixin. It travels to executors as the words given. */
public final class TraceFlags {
  /** Files draw from the streams from 0 up, and their tags from -1 down. */
  private static final long HASH_STREAM = Long.MAX_VALUE;

  @Spec private CommandSpec self;

  @Option(
      names = "--sampler",
      paramLabel = "NAME",
      description =
          "frugal (default), reservoir, skip, heap, vitter, chop, chop-exact, weighted or distinct.")
  private @Nullable String sampler;

  @Mixin private SampleFlags sampleFlags;

  @Option(
      names = "--window",
      paramLabel = "SPAN",
      description = "One result for each span of event time, such as 1h, over all files.")
  private @Nullable String window;

  @Mixin private InputFlags inputFlags;

  static TraceFlags parse(List<String> words) {
    TraceFlags flags = new TraceFlags();
    new CommandLine(flags).setExpandAtFiles(false).parseArgs(words.toArray(String[]::new));
    return flags;
  }

  /** The reading that the flags ask for. A bad value is a {@code UsageException}. */
  public TraceReading toReading(long seed) {
    options(spec(seed));
    List<String> words = new ArrayList<>();
    for (OptionSpec option : self.options()) {
      for (String value : option.originalStringValues()) {
        words.addAll(List.of(option.longestName(), value));
      }
    }
    return new TraceReading(words, seed);
  }

  /** The sampler of each file. Sketches add only if they share hashes, so the seed gives some. */
  public SampleSpec spec(long seed) {
    SampleSettings settings = sampleFlags.toSettings(sampler);
    ReadOptions asked = inputFlags.toOptions();
    SamplerKind kind = settings.toSpec(asked).kind();
    if (kind == SamplerKind.SLIDING) {
      throw new SettingException("sampler", "sliding follows one stream, and cannot span files");
    }
    if (kind == SamplerKind.DISTINCT && settings.hashSeed == null) {
      settings.hashSeed = new SeededBits(seed, HASH_STREAM).nextBits(Long.SIZE);
    }
    return settings.toSpec(asked);
  }

  /** The bits that {@link #spec} draws. */
  public int sharedBits(SampleSpec spec) {
    return spec.hashSeed() != null && sampleFlags.toSettings(sampler).hashSeed == null
        ? Long.SIZE
        : 0;
  }

  ReadOptions options(SampleSpec spec) {
    return inputFlags.toOptions().withNeedsTimes(rule().nanos() > 0 || spec.needsTimes());
  }

  WindowRule rule() {
    WindowRule rule = window == null ? WindowRule.WHOLE : WindowRule.parse(window);
    if (rule.events() > 0) {
      throw new SettingException("window", "events are not counted across files; give a span");
    }
    return rule;
  }
}
