package dev.thimble.agent.statistic;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.codec.JsonTree;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.core.codec.ByteReader;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One thing that is counted over every event of a window, whatever the sampler keeps. Its {@link
 * Accumulator} counts in the open window, and gives a {@link Counted} when that closes. Windows,
 * stored formats, JSON, merges and outputs know it by these three interfaces alone. Stateless.
 */
public interface Statistic {
  /** The places in a result's JSON at which a statistic may write keys. */
  enum Place {
    /** Among the result's own keys, in every payload. */
    ANSWERS,
    /** Inside {@code stats}. */
    STATS,
    /**
     * Among the result's own keys, in a full payload alone: what a merge needs and a reader does
     * not.
     */
    FULL
  }

  /**
   * The tag of its section in snapshots and checkpoints, from 8 to 63. Never change or reuse one.
   */
  int section();

  /** The settings that it adds to {@code sample} and to a stream. */
  default List<Setting<?>> settings() {
    return List.of();
  }

  /**
   * What must be equal in two sets of settings for a saved accumulator to go on under the other.
   */
  default List<?> essentials(Settings given) {
    return List.of();
  }

  /** Takes all its memory for a series of numbers. Null if it does not apply to that series. */
  @Nullable Accumulator open(SeriesPlan series);

  /** Reads what {@link Counted#write} wrote, or throws an IllegalArgumentException. */
  Counted read(ByteReader in, Totals totals);

  /** Writes its keys at one place, also for a result that lacks its counts. */
  void writeJson(Place place, Answers answers, JsonGenerator json) throws IOException;

  /**
   * Reads its keys of a result. Null if they are not there; an IllegalArgumentException if wrong.
   */
  @Nullable Counted readJson(JsonTree result, Totals totals);

  /**
   * For a merge with a fitted window that gave this statistic up: the little that the totals still
   * say for certain. With null, the merge lacks the statistic too.
   */
  default @Nullable Counted standIn(Totals totals) {
    return null;
  }
}
