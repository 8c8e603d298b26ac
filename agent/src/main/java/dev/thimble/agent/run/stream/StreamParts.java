package dev.thimble.agent.run.stream;

import dev.thimble.agent.config.StreamConfig;
import dev.thimble.agent.entropy.StreamEntropy;
import dev.thimble.agent.store.recording.Recorder;
import dev.thimble.agent.summary.WindowIds;
import org.jspecify.annotations.Nullable;

/**
 * What every window of one stream shares.
 *
 * @param config its settings
 * @param run the run that it is part of
 * @param entropy its bits, which pass through the recorder if there is one
 * @param counters its counts
 * @param ids the names of its windows
 * @param recorder its recording
 */
record StreamParts(
    StreamConfig config,
    Run run,
    StreamEntropy entropy,
    StreamCounters counters,
    WindowIds ids,
    @Nullable Recorder recorder) {}
