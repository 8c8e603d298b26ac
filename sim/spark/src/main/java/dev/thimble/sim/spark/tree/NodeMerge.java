package dev.thimble.sim.spark.tree;

import dev.thimble.agent.summary.Label.Part;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.merge.Merger;
import dev.thimble.agent.support.InputException;
import dev.thimble.core.random.SeededBits;
import dev.thimble.sim.fleet.PooledEvidence;
import dev.thimble.sim.fleet.WindowIdentity;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The merge at one node. */
final class NodeMerge {
  private final PackedWindow first;
  private final boolean keepsIds;
  private final Merger merger;
  private final PooledEvidence evidence;
  private final List<Part> parts = new ArrayList<>();
  private @Nullable String placeWithEvents;
  private @Nullable Diagnostic refusal;

  /** {@code first} chooses the bits, and must then be added like the other children. */
  NodeMerge(MergeTree tree, Node node, PackedWindow first) {
    this.first = first;
    keepsIds = tree.keepsIds();
    evidence = new PooledEvidence(tree.asked().questions());
    long stream = WindowIdentity.streamOf(node.digest(), first.summary());
    merger = new Merger(tree.size(), new SeededBits(tree.seed(), stream));
  }

  void add(PackedWindow child) {
    if (refusal != null) {
      return;
    }
    Summary window = child.summary();
    try {
      merger.add(window, child.place());
    } catch (InputException e) {
      refusal =
          new Diagnostic(
              Diagnostic.Kind.BAD_INPUT, child.position(), String.valueOf(e.getMessage()));
    }
    if (child.evidence().length == 0) {
      evidence.add(window);
    } else {
      evidence.addSaved(child.evidence());
    }
    if (keepsIds) {
      parts.addAll(WindowIdentity.partsOf(window));
    }
    // An empty window merges with any, so it is never the one to name in a refusal higher up.
    if (placeWithEvents == null && window.tally().seen() > 0) {
      placeWithEvents = child.place();
    }
  }

  /** The merged window, or the first refusal. */
  TaskOutput result() {
    if (refusal != null) {
      return refusal;
    }
    Summary merged = merger.result();
    return new PackedWindow(
        first.group(),
        first.position(),
        placeWithEvents == null ? first.place() : placeWithEvents,
        PackedWindow.pack(merged.withLabel(merged.label().withParts(parts))),
        evidence.save());
  }
}
