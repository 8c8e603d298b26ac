package dev.thimble.agent.statistic;

import dev.thimble.agent.event.anonymous.AddressKey;
import dev.thimble.agent.query.Questions;
import dev.thimble.core.codec.ByteWriter;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What one statistic counted of a closed window, or of a merge of several. Immutable. */
public interface Counted {
  /** Whose counts these are. */
  Statistic statistic();

  /**
   * The counts of both windows, or null if they have nothing in common.
   *
   * @param later of the same statistic
   * @throws IllegalArgumentException with the reason, if merging the windows would give a wrong
   *     answer
   */
  @Nullable Counted merge(Counted later, Seam seam);

  /**
   * The next smaller form, for a result that must fit some bytes. Its bounds stay certain, and
   * depend on no random bit. Null gives the statistic up; {@code this} says that it is part of the
   * least form.
   */
  @Nullable Counted shrink(Questions asked, Totals totals);

  /** Its share of a fitted result's bytes, beside the others'. */
  default int worth() {
    return 1;
  }

  /**
   * With every address replaced and no packet's bytes; null if that cannot be done. Counts that
   * hold an address, or anything that follows from one, must override this.
   */
  default @Nullable Counted anonymized(AddressKey secret) {
    return this;
  }

  /** Writes the content of its section. */
  void write(ByteWriter out, Totals totals);

  /** Throws an IllegalArgumentException if no window with these totals has such counts. */
  void validate(Totals totals);

  /** Its numbers for a time-series database. */
  default List<Metric> metrics() {
    return List.of();
  }

  /** Its lines for a person: the text of each, by its heading. */
  default Map<String, String> describe() {
    return Map.of();
  }

  /** Roughly the bytes of heap that it holds. */
  default long heapBytes() {
    return 0;
  }
}
