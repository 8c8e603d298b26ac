package dev.thimble.agent.summary.report;

import dev.thimble.agent.query.Query;
import dev.thimble.agent.query.Talker;
import dev.thimble.core.estimate.Fraction;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the items of all windows say, of which a merged sample keeps only some. */
public interface Evidence {
  /** How many items all windows had. */
  long items();

  /** The share that matches, or null to go by the merged sample. */
  @Nullable Fraction share(Query query, double confidence);

  /** The top of a field, whose intervals hold together; or null to go by the merged sample. */
  @Nullable List<Talker> top(String field, double confidence);
}
