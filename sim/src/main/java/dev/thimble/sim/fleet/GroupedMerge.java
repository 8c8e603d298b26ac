package dev.thimble.sim.fleet;

import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.merge.Merger;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.core.random.BitSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import java.util.stream.Stream;

/**
 * Merges windows from many files in one pass: drops repeats, sorts the rest into groups, and keeps
 * one sample for each group and repeat, with the evidence for its questions.
 */
public final class GroupedMerge {
  private final Grouping grouping;
  private final MergeAnswers answers;
  private final int repeats;
  private final boolean keepsIds;
  private final LongFunction<BitSource> streams;
  private final Consumer<String> warn;
  private final DuplicateFilter duplicates;
  private final Map<Grouping.Key, Group> groups = new TreeMap<>();
  private final Set<String> warnedOfNames = new HashSet<>();

  private record Group(
      List<Merger> mergers,
      PooledEvidence evidence,
      List<Label.Part> parts,
      Map<String, String> names) {}

  /**
   * {@code streams} gives unrelated bits for each number. With {@code keepsIds} the results' labels
   * list the windows that they hold.
   */
  public GroupedMerge(
      Grouping grouping,
      MergeAnswers answers,
      int repeats,
      boolean keepsIds,
      LongFunction<BitSource> streams,
      Consumer<String> warn) {
    this.grouping = grouping;
    this.answers = answers;
    this.repeats = repeats;
    this.keepsIds = keepsIds;
    this.streams = streams;
    this.warn = warn;
    duplicates = new DuplicateFilter(warn);
  }

  /** Adds the window at {@code place} of {@code file}. */
  public void add(Summary given, String file, String place) {
    if (!duplicates.admit(given, file, place)) {
      return;
    }
    Summary window = grouping.named(given);
    Group group =
        groups.computeIfAbsent(grouping.keyOf(window.label(), place), unused -> newGroup(window));
    for (Merger merger : group.mergers()) {
      merger.add(window, place);
    }
    group.evidence().add(window);
    if (keepsIds) {
      group.parts().addAll(WindowIdentity.partsOf(window));
    }
    WindowIdentity.namesOf(window)
        .forEach(
            (by, name) -> {
              String first = group.names().putIfAbsent(by, name);
              if (first != null && !first.equals(name) && warnedOfNames.add(by)) {
                warn.accept(MergeWarnings.otherName(place, name, first, by));
              }
            });
  }

  /** Whether no window was added. */
  public boolean isEmpty() {
    return groups.isEmpty();
  }

  /** Hands over each group's results, in order. */
  public void finish(Consumer<Report> sink) {
    Stream.ofNullable(duplicates.seedWarning()).forEach(warn);
    duplicates.finish();
    for (Group group : groups.values()) {
      for (Merger merger : group.mergers()) {
        Summary result = merger.result();
        sink.accept(
            answers.report(
                result.withLabel(result.label().withParts(group.parts())),
                duplicates.sharesSeeds() ? null : group.evidence()));
      }
    }
  }

  private Group newGroup(Summary first) {
    BitSource bits = streams.apply(WindowIdentity.streamOf(groups.size() + 1L, first));
    return new Group(
        Stream.generate(() -> new Merger(answers.size(), bits)).limit(repeats).toList(),
        answers.newEvidence(),
        new ArrayList<>(),
        new HashMap<>());
  }
}
