package dev.thimble.agent.summary.json;

import dev.thimble.agent.query.Talker;
import dev.thimble.agent.summary.Summary;
import dev.thimble.core.estimate.Bounded;
import java.util.List;
import java.util.Map;

/**
 * A result as it was read back from JSON.
 *
 * @param summary the window; without items or a census if the payload is {@code summary}
 * @param payload how much of it was there. Only a full one can be merged
 * @param quantiles those of {@code stats}, by level
 * @param top those of {@code top}, by field
 */
public record Published(
    Summary summary,
    Payload payload,
    Map<Double, Bounded> quantiles,
    Map<String, List<Talker>> top) {}
