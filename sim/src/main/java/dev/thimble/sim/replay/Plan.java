package dev.thimble.sim.replay;

import dev.thimble.agent.config.StreamConfig;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.window.SampleSettings;
import dev.thimble.agent.window.SampleSpec;
import dev.thimble.agent.window.WindowRule;
import dev.thimble.core.stream.SamplerKind;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One sampler with its settings; {@link Plans} makes them.
 *
 * @param stream the stream of a configuration that it stands for, or null if flags gave it
 * @param spec how to sample
 * @param input how to read the trace
 * @param rule where windows end
 */
public record Plan(
    @Nullable StreamConfig stream, SampleSpec spec, ReadOptions input, WindowRule rule) {

  /** The stream's name, and the sampler's unless that is the stream's own. */
  public String label() {
    if (stream == null) {
      return spec.kind().label();
    }
    boolean own = stream.spec().kind() == spec.kind();
    return own ? stream.name() : stream.name() + " (" + spec.kind().label() + ")";
  }

  /** The number of items to keep. */
  public int size() {
    return spec.options().size();
  }

  Plan withSize(int size) {
    return adjusted(settings -> settings.size = (long) size);
  }

  Plan adjusted(Consumer<SampleSettings> change) {
    SampleSettings settings = settingsOf(spec);
    change.accept(settings);
    return new Plan(stream, settings.toSpec(input), input, rule);
  }

  /** The settings that give this spec. */
  static SampleSettings settingsOf(SampleSpec spec) {
    SamplerKind kind = spec.kind();
    SampleSettings settings = new SampleSettings();
    settings.sampler = kind.label();
    settings.size = (long) spec.options().size();
    settings.confidence = spec.confidence();
    settings.last = SampleSettings.uses(kind, "last") ? spec.options().last() : null;
    settings.epsilon = SampleSettings.uses(kind, "epsilon") ? spec.options().epsilon() : null;
    settings.hashSeed = spec.hashSeed();
    settings.valueBits = SampleSettings.uses(kind, "value_bits") ? (long) spec.valueBits() : null;
    settings.timeBits = (long) spec.timeBits();
    settings.maxEvents = spec.options().maxEvents();
    spec.fractions().forEach(query -> settings.fractions.add(query.text()));
    return settings;
  }
}
