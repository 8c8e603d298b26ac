package dev.thimble.agent.source;

import dev.thimble.agent.format.io.ReadOptions;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * A stream's keys that concern its source. Null means not given.
 *
 * @param source the {@code source} key, such as {@code w1:28-0316a2794dff}
 * @param everyNanos the time between readings of a sensor
 * @param debounceNanos how long a GPIO line must be steady
 * @param filter a capture filter
 * @param snapLength the bytes to keep of each live packet
 * @param input how to read standard input, a file or packets
 * @param sysfs the folder that stands for {@code /sys}
 */
public record SourceSettings(
    String source,
    @Nullable Long everyNanos,
    @Nullable Long debounceNanos,
    @Nullable String filter,
    @Nullable Long snapLength,
    ReadOptions input,
    Path sysfs) {}
