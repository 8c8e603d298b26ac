package dev.thimble.agent.config;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A whole configuration, checked. {@link Configs} makes one.
 *
 * @param device the board's name in every window
 * @param state the folder of checkpoints and spools, or null to keep nothing
 * @param checkpointNanos the longest time between checkpoints
 * @param streams at least one
 * @param outputs at least one
 */
public record Config(
    String device,
    @Nullable Path state,
    long checkpointNanos,
    List<StreamConfig> streams,
    List<OutputConfig> outputs) {}
