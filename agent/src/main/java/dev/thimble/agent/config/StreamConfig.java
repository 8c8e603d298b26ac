package dev.thimble.agent.config;

import dev.thimble.agent.entropy.EntropyChoice;
import dev.thimble.agent.output.StreamInfo;
import dev.thimble.agent.source.LiveSource;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.agent.window.spec.WindowRule;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * One {@code [[stream]]}, checked.
 *
 * @param name what its windows are published as
 * @param sourceName its {@code source} key
 * @param source the source that this names, not yet opened
 * @param settings all its declared settings, as a replay takes them
 * @param spec how to sample; it keeps whole packets if an output needs them
 * @param rule where its windows end
 * @param entropy where its bits come from
 * @param recording the file that its events and bits are saved to
 * @param recordingLimit the most bytes of that file
 */
public record StreamConfig(
    String name,
    String sourceName,
    LiveSource source,
    Settings settings,
    SampleSpec spec,
    WindowRule rule,
    EntropyChoice entropy,
    @Nullable Path recording,
    long recordingLimit) {

  /** What outputs are told of it. */
  public StreamInfo info() {
    return new StreamInfo(name, spec.kind(), source.shape(), rule, spec.maxKeys() > 0);
  }

  /** The same stream, fed by another source. */
  public StreamConfig withSource(LiveSource other) {
    return new StreamConfig(
        name, sourceName, other, settings, spec, rule, entropy, recording, recordingLimit);
  }
}
