package dev.thimble.agent.config;

import dev.thimble.agent.entropy.EntropyChoice;
import dev.thimble.agent.source.LiveSource;
import dev.thimble.agent.source.SourceSettings;
import dev.thimble.agent.window.SampleSpec;
import dev.thimble.agent.window.WindowRule;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * One {@code [[stream]]}, checked.
 *
 * @param name what its windows are published as
 * @param settings the keys of its source
 * @param source the source that they name, not yet opened
 * @param spec how to sample; it keeps whole packets if an output needs them
 * @param rule where its windows end
 * @param entropy where its bits come from
 * @param recording the file that its events and bits are saved to
 * @param recordingLimit the most bytes of that file
 */
public record StreamConfig(
    String name,
    SourceSettings settings,
    LiveSource source,
    SampleSpec spec,
    WindowRule rule,
    EntropyChoice entropy,
    @Nullable Path recording,
    long recordingLimit) {}
