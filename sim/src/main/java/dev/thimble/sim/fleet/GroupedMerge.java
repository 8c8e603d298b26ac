package dev.thimble.sim.fleet;

import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Label.Part;
import dev.thimble.agent.summary.Merger;
import dev.thimble.agent.summary.Summary;
import dev.thimble.core.random.BitSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Merges windows from many files in one pass: drops repeats, sorts the rest into groups, and keeps
 * one sample for each group and repeat. Beyond those it remembers only ids.
 */
public final class GroupedMerge {
  private final Grouping grouping;
  private final int size;
  private final int repeats;
  private final LongFunction<BitSource> streams;
  private final Consumer<String> warn;
  private final DuplicateFilter duplicates;
  private final Map<Grouping.Key, Group> groups = new TreeMap<>();
  private boolean warnedOfNames;

  private static final class Group {
    final List<Merger> mergers = new ArrayList<>();
    final List<Part> parts = new ArrayList<>();
    @Nullable String name;
  }

  /** {@code streams} gives unrelated bits for each number; {@code size} is as for a Merger. */
  public GroupedMerge(
      Grouping grouping,
      int size,
      int repeats,
      LongFunction<BitSource> streams,
      Consumer<String> warn) {
    this.grouping = grouping;
    this.size = size;
    this.repeats = repeats;
    this.streams = streams;
    this.warn = warn;
    duplicates = new DuplicateFilter(warn);
  }

  /** Adds the window at {@code place} of {@code file}. */
  public void add(Summary window, String file, String place) {
    Label label = window.label();
    if (!duplicates.admit(label, file, place)) {
      return;
    }
    Group group = groups.computeIfAbsent(grouping.keyOf(label, place), unused -> newGroup(window));
    for (Merger merger : group.mergers) {
      merger.add(window, place);
    }
    group.parts.addAll(WindowIdentity.partsOf(label));
    String name = WindowIdentity.nameOf(window);
    if (group.name == null) {
      group.name = name;
    } else if (name != null && !name.equals(group.name) && !warnedOfNames) {
      warnedOfNames = true;
      warn.accept(MergeWarnings.otherName(place, name, group.name, label.stream() != null));
    }
  }

  /** Whether no window was added. */
  public boolean isEmpty() {
    return groups.isEmpty();
  }

  /** Hands over each group's results, in order. Their labels list the windows that they hold. */
  public void finish(Consumer<Summary> sink) {
    duplicates.finish();
    for (Group group : groups.values()) {
      for (Merger merger : group.mergers) {
        Summary result = merger.result();
        sink.accept(result.withLabel(result.label().withParts(group.parts)));
      }
    }
  }

  private Group newGroup(Summary first) {
    BitSource bits = streams.apply(WindowIdentity.streamOf(groups.size() + 1L, first));
    Group group = new Group();
    for (int repeat = 0; repeat < repeats; repeat++) {
      group.mergers.add(new Merger(size, bits));
    }
    return group;
  }
}
