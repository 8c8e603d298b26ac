package dev.thimble.agent.output;

import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.agent.window.spec.WindowRule;
import org.jspecify.annotations.Nullable;

/**
 * A stream that a configuration sends to an output.
 *
 * @param stream its name
 * @param spec how it samples
 * @param shape what its events carry, or null if only the content tells
 * @param rule where its windows end
 * @param keyed whether it has a result for each key
 */
public record StreamInfo(
    String stream, SampleSpec spec, @Nullable EventShape shape, WindowRule rule, boolean keyed) {}
