package dev.thimble.sim.replay;

import dev.thimble.agent.config.Configs;
import dev.thimble.agent.config.StreamConfig;
import dev.thimble.agent.format.io.Dialect;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.support.Printable;
import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.window.SampleSettings;
import dev.thimble.agent.window.WindowRule;
import dev.thimble.core.stream.SamplerKind;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Turns flags, alone or laid over a configuration, into plans. A setting goes only to the samplers
 * that use it; a flag that none of them uses is refused.
 */
public final class Plans {
  /** Stands for every sampler of the catalog. */
  public static final String ALL = "all";

  private final SampleSettings flags;
  private final ReadOptions input;
  private final @Nullable WindowRule rule;

  /** {@code rule} is null unless a flag gives one. */
  public Plans(SampleSettings flags, ReadOptions input, @Nullable WindowRule rule) {
    this.flags = flags;
    this.input = input;
    this.rule = rule;
  }

  /** The samplers with these names, each once and in order. */
  public static List<SamplerKind> samplers(List<String> names) {
    Set<SamplerKind> kinds = new LinkedHashSet<>();
    for (String name : names) {
      try {
        boolean all = name.strip().equalsIgnoreCase(ALL);
        kinds.addAll(
            all ? List.of(SamplerKind.values()) : List.of(SamplerKind.named(name.strip())));
      } catch (IllegalArgumentException e) {
        throw new SettingException("sampler", Printable.of(String.valueOf(e.getMessage())));
      }
    }
    return new ArrayList<>(kinds);
  }

  /** The named streams of a configuration, or all of them. */
  public static List<StreamConfig> streams(Path file, List<String> names) {
    List<StreamConfig> streams = Configs.read(file, Configs.SYSFS).streams();
    List<String> known = streams.stream().map(StreamConfig::name).toList();
    for (String name : names) {
      if (!known.contains(name)) {
        String fault = "no stream \"" + name + "\"; the streams are " + String.join(", ", known);
        throw new SettingException("stream", Printable.of(fault));
      }
    }
    return streams.stream().filter(s -> names.isEmpty() || names.contains(s.name())).toList();
  }

  /** A plan for each sampler. */
  public List<Plan> of(List<SamplerKind> kinds) {
    SampleSettings base = new SampleSettings();
    base.size = sizeForError();
    return kinds.stream()
        .map(kind -> plan(null, base, ReadOptions.DEFAULTS, new Fit(kind, kinds)))
        .toList();
  }

  /** A plan for each stream with its own sampler, or with each of {@code others} if any. */
  public List<Plan> of(List<StreamConfig> streams, List<SamplerKind> others) {
    sizeForError();
    List<SamplerKind> all =
        others.isEmpty() ? streams.stream().map(stream -> stream.spec().kind()).toList() : others;
    List<Plan> plans = new ArrayList<>();
    for (StreamConfig stream : streams) {
      SampleSettings base = Plan.settingsOf(stream.spec());
      for (SamplerKind kind : others.isEmpty() ? List.of(stream.spec().kind()) : others) {
        plans.add(plan(stream, base, stream.settings().input(), new Fit(kind, all)));
      }
    }
    return plans;
  }

  // Here an error is a target to measure against, so it may stand beside a size or any sampler.
  private @Nullable Long sizeForError() {
    if (flags.error == null) {
      return null;
    }
    SampleSettings plain = new SampleSettings();
    plain.error = flags.error;
    plain.confidence = flags.confidence;
    return (long) plain.toSpec(ReadOptions.DEFAULTS).options().size();
  }

  private Plan plan(@Nullable StreamConfig stream, SampleSettings base, ReadOptions own, Fit fit) {
    SampleSettings settings = new SampleSettings();
    settings.sampler = fit.kind().label();
    settings.size = fit.choose("size", flags.size, base.size);
    settings.confidence = fit.choose("confidence", flags.confidence, base.confidence);
    settings.last = fit.choose("last", flags.last, base.last);
    settings.epsilon = fit.choose("epsilon", flags.epsilon, base.epsilon);
    settings.hashSeed = fit.choose("hash_seed", flags.hashSeed, base.hashSeed);
    settings.valueBits = fit.choose("value_bits", flags.valueBits, base.valueBits);
    settings.timeBits = fit.choose("time_bits", flags.timeBits, base.timeBits);
    settings.maxEvents = fit.choose("max_events", flags.maxEvents, base.maxEvents);
    settings.fractions.addAll(
        Stream.concat(base.fractions.stream(), flags.fractions.stream()).distinct().toList());
    ReadOptions options =
        new ReadOptions(
            fit.choose("column", input.column(), own.column()),
            Stream.concat(own.missing().stream(), input.missing().stream()).toList(),
            fit.choose("weight", input.weight(), own.weight()),
            fit.choose("change", input.change(), own.change()),
            false,
            input.dialect().equals(Dialect.AUTO) ? own.dialect() : input.dialect());
    WindowRule ownRule = stream == null ? WindowRule.WHOLE : stream.rule();
    return new Plan(stream, settings.toSpec(options), options, rule == null ? ownRule : rule);
  }

  private record Fit(SamplerKind kind, List<SamplerKind> all) {
    <T> @Nullable T choose(String key, @Nullable T flag, @Nullable T configured) {
      if (SampleSettings.uses(kind, key)) {
        return flag == null ? configured : flag;
      }
      // Passing on a flag that nobody uses has the settings refuse it, in their usual words.
      return all.stream().anyMatch(other -> SampleSettings.uses(other, key)) ? null : flag;
    }
  }
}
