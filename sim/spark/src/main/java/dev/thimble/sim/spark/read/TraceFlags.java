package dev.thimble.sim.spark.read;

import dev.thimble.agent.cli.SettingFlags;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.summary.json.Payload;
import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.agent.window.spec.SampleSettings;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.agent.window.spec.WindowRule;
import dev.thimble.core.random.SeededBits;
import dev.thimble.core.stream.SamplerKind;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;

/** How to sample each trace, as a picocli mixin. It travels to executors as the words given. */
public final class TraceFlags {
  /** Files draw from the streams from 0 up, and their tags from -1 down. */
  private static final long HASH_STREAM = Long.MAX_VALUE;

  private static final List<Setting<?>> SETTINGS =
      Settings.concat(
          SampleSettings.ALL,
          List.of(WindowRule.WINDOW),
          ReadOptions.SETTINGS,
          List.of(Payload.SETTING));

  @Mixin private final SettingFlags flags = new SettingFlags(SETTINGS);

  static TraceFlags parse(List<String> words) {
    TraceFlags flags = new TraceFlags();
    new CommandLine(flags).setExpandAtFiles(false).parseArgs(words.toArray(String[]::new));
    return flags;
  }

  /** The reading that the flags ask for. A bad value is a {@code UsageException}. */
  public TraceSampler toSampler(long seed) {
    options(spec(seed));
    return new TraceSampler(SettingFlags.words(flags.settings()), seed);
  }

  /** The sampler of each file. Sketches add only if they share hashes, so the seed gives some. */
  public SampleSpec spec(long seed) {
    SampleSpec spec = SampleSpec.of(flags.settings());
    if (spec.kind() == SamplerKind.SLIDING) {
      throw new SettingException("sampler", "sliding follows one stream, and cannot span files");
    }
    return spec.kind() == SamplerKind.DISTINCT && spec.hashSeed() == null
        ? spec.with(SampleSettings.HASH_SEED, new SeededBits(seed, HASH_STREAM).nextBits(Long.SIZE))
        : spec;
  }

  /** The bits that {@link #spec} draws. */
  public int sharedBits(SampleSpec spec) {
    return spec.hashSeed() != null && !flags.settings().has(SampleSettings.HASH_SEED)
        ? Long.SIZE
        : 0;
  }

  /** How much of each result its JSON holds. */
  public Payload payload() {
    return flags.settings().get(Payload.SETTING, Payload.FULL);
  }

  ReadOptions options(SampleSpec spec) {
    return ReadOptions.of(flags.settings()).withNeedsTimes(rule().nanos() > 0 || spec.needsTimes());
  }

  WindowRule rule() {
    WindowRule rule = flags.settings().get(WindowRule.WINDOW, WindowRule.WHOLE);
    if (rule.events() > 0) {
      throw new SettingException("window", "events are not counted across files; give a span");
    }
    return rule;
  }
}
