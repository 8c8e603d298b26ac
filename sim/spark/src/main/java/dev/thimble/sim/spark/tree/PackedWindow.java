package dev.thimble.sim.spark.tree;

import dev.thimble.agent.store.snapshot.SummaryCodec;
import dev.thimble.agent.summary.Summary;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.ByteWriter;
import dev.thimble.sim.fleet.Grouping;
import java.util.List;

/**
 * A window, or a merge of neighbouring ones, on its way through the job.
 *
 * @param group the result that it belongs to
 * @param position its first window's
 * @param place what messages call that window
 * @param bytes its summary, as a snapshot stores it
 * @param evidence for a merge, the saved evidence of its windows; empty for a window
 */
public record PackedWindow(
    Grouping.Key group, long position, String place, byte[] bytes, byte[] evidence)
    implements TaskOutput {
  /** Packs a window. */
  public static PackedWindow of(Grouping.Key group, long position, String place, Summary window) {
    return new PackedWindow(group, position, place, pack(window), new byte[0]);
  }

  static byte[] pack(Summary summary) {
    return SummaryCodec.write(new ByteWriter(), summary, false).toArray();
  }

  /** Unpacks the summary. */
  public Summary summary() {
    return SummaryCodec.read(new ByteReader(bytes));
  }

  /** The same with another summary. */
  public PackedWindow with(Summary summary) {
    return new PackedWindow(group, position, place, pack(summary), evidence);
  }

  /** The same without the ids of its windows, whose number has no bound. */
  public PackedWindow withoutIds() {
    Summary summary = summary();
    return with(summary.withLabel(summary.label().withParts(List.of())));
  }
}
