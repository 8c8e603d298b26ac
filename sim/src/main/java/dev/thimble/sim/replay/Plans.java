package dev.thimble.sim.replay;

import dev.thimble.agent.config.Configs;
import dev.thimble.agent.config.StreamConfig;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.support.Printable;
import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.agent.window.spec.SampleSettings;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.agent.window.spec.WindowRule;
import dev.thimble.core.stream.SamplerKind;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Turns flags, alone or laid over a configuration, into plans. A setting goes only to the samplers
 * that use it; a flag that none of them uses is refused.
 */
public final class Plans {
  /** Stands for every sampler of the catalog. */
  public static final String ALL = "all";

  private final Settings flags;

  /** Plans with the settings that flags gave. */
  public Plans(Settings flags) {
    this.flags = flags;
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
    Settings base = Settings.NONE.with(SampleSettings.SIZE, sizeForError());
    return kinds.stream().map(kind -> plan(null, base, kind, kinds)).toList();
  }

  /** A plan for each stream with its own sampler, or with each of {@code others} if any. */
  public List<Plan> of(List<StreamConfig> streams, List<SamplerKind> others) {
    sizeForError();
    List<SamplerKind> all =
        others.isEmpty() ? streams.stream().map(stream -> stream.spec().kind()).toList() : others;
    List<Plan> plans = new ArrayList<>();
    for (StreamConfig stream : streams) {
      Settings base = stream.settings().with(SampleSettings.SIZE, stream.spec().options().size());
      for (SamplerKind kind : others.isEmpty() ? List.of(stream.spec().kind()) : others) {
        plans.add(plan(stream, base, kind, all));
      }
    }
    return plans;
  }

  // Here an error is a target to measure against, so it may stand beside a size or any sampler.
  private @Nullable Long sizeForError() {
    Settings target = flags.only(List.of(SampleSettings.ERROR, Questions.CONFIDENCE));
    return target.has(SampleSettings.ERROR) ? (long) SampleSpec.of(target).options().size() : null;
  }

  private Plan plan(
      @Nullable StreamConfig stream, Settings base, SamplerKind kind, List<SamplerKind> all) {
    Settings laid = flags.over(base).with(SampleSettings.SAMPLER, kind.label());
    Settings settings = laid.with(SampleSettings.ERROR, null);
    for (Setting<?> setting : laid.given()) {
      // A flag that nobody uses stays, so that the spec refuses it in its usual words.
      boolean wanted = all.stream().anyMatch(other -> SampleSettings.uses(other, setting));
      if (!SampleSettings.uses(kind, setting) && (wanted || !flags.has(setting))) {
        settings = settings.with(setting, null);
      }
    }
    WindowRule own = stream == null ? WindowRule.WHOLE : stream.rule();
    return new Plan(
        stream,
        SampleSpec.of(settings),
        ReadOptions.of(settings),
        flags.get(WindowRule.WINDOW, own));
  }
}
