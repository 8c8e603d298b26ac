package dev.thimble.sim.cli;

import dev.thimble.agent.support.SettingException;
import dev.thimble.core.stream.SamplerKind;
import dev.thimble.sim.replay.Plan;
import dev.thimble.sim.replay.Plans;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that choose samplers or the streams of a configuration, as a picocli mixin. */
final class PlanFlags {
  @Option(
      names = "--sampler",
      paramLabel = "NAME",
      split = ",",
      completionCandidates = SamplerNames.class,
      description = "${COMPLETION-CANDIDATES}, or all. A flag applies to those that use it.")
  List<String> samplers = new ArrayList<>();

  @Option(
      names = "--config",
      paramLabel = "FILE",
      description = "Take the streams of an agent's configuration. Flags override its keys.")
  @Nullable Path config;

  @Option(
      names = "--stream",
      paramLabel = "NAME",
      description = "Only this stream of the configuration. May repeat.")
  private List<String> streams = new ArrayList<>();

  /** The catalog's names, for the help. */
  static final class SamplerNames implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return Arrays.stream(SamplerKind.values()).map(SamplerKind::label).iterator();
    }
  }

  boolean wantsAll() {
    return samplers.stream().anyMatch(name -> name.strip().equalsIgnoreCase(Plans.ALL));
  }

  /** The plans for these samplers, or for each stream's own if there are none. */
  List<Plan> plans(Plans plans, List<SamplerKind> kinds) {
    if (config != null) {
      return plans.of(Plans.streams(config, streams), kinds);
    }
    if (!streams.isEmpty()) {
      throw new SettingException("stream", "it names a stream of --config, which is not given");
    }
    return plans.of(kinds);
  }
}
