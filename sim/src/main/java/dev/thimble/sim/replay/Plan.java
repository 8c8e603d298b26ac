package dev.thimble.sim.replay;

import dev.thimble.agent.config.StreamConfig;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.window.spec.SampleSettings;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.agent.window.spec.WindowRule;
import java.util.List;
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
    return with(SampleSettings.SIZE, size);
  }

  Plan with(Setting<?> setting, @Nullable Object value) {
    return new Plan(stream, spec.with(setting, value), input, rule);
  }

  Plan withAll(Setting<?> setting, List<String> values) {
    return new Plan(stream, SampleSpec.of(spec.settings().withAll(setting, values)), input, rule);
  }

  /** The plan of one column's series. */
  Plan ofColumn(int column) {
    return new Plan(stream, spec.ofColumn(column), input, rule);
  }
}
