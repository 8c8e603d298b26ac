package dev.thimble.sim.spark.tree;

import dev.thimble.agent.store.ByteReader;
import dev.thimble.agent.store.ByteWriter;
import dev.thimble.agent.store.SummaryCodec;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.sim.fleet.Grouping;
import java.util.List;

/**
 * A window, or a merge of neighbouring ones, on its way through the job.
 *
 * @param group the result that it belongs to
 * @param position its first window's
 * @param place what messages call that window
 * @param bytes its summary, as a snapshot stores it
 */
public record PackedWindow(Grouping.Key group, long position, String place, byte[] bytes)
    implements TaskOutput {
  /** Packs a summary. */
  public static PackedWindow of(Grouping.Key group, long position, String place, Summary summary) {
    byte[] bytes = SummaryCodec.write(new ByteWriter(), summary, false).toArray();
    return new PackedWindow(group, position, place, bytes);
  }

  /** Unpacks the summary. */
  public Summary summary() {
    return SummaryCodec.read(new ByteReader(bytes));
  }

  /** Unpacks the label alone. */
  public Label label() {
    return SummaryCodec.readLabel(new ByteReader(bytes));
  }

  /** The same without the ids of its windows, whose number has no bound. */
  public PackedWindow withoutIds() {
    Summary summary = summary();
    return of(group, position, place, summary.withLabel(summary.label().withParts(List.of())));
  }
}
