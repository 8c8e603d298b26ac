package dev.thimble.agent.statistic;

import dev.thimble.agent.item.slots.SlotLayout;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.support.settings.Settings;
import org.jspecify.annotations.Nullable;

/**
 * What a statistic needs to know of the series that it will count.
 *
 * @param settings those of the stream, with this series' column alone
 * @param questions what is asked of each result
 * @param layout what the events carry, and what the sample keeps of each
 * @param unweighted whether the sample's answers are about all events, each counted once; not so
 *     under a weight, {@code sliding} or {@code distinct}
 * @param unit that of its values, if it is known
 */
public record SeriesPlan(
    Settings settings,
    Questions questions,
    SlotLayout layout,
    boolean unweighted,
    @Nullable String unit) {}
