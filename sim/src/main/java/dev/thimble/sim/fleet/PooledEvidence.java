package dev.thimble.sim.fleet;

import dev.thimble.agent.event.Flow;
import dev.thimble.agent.query.Query;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.query.Talker;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.report.Evidence;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.ByteWriter;
import dev.thimble.core.estimate.Fraction;
import dev.thimble.core.estimate.Strata;
import dev.thimble.core.stream.Guarantee;
import dev.thimble.core.stream.SamplerKind;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Answers questions from every window of a merge: from its counts or its census where they settle
 * one, and else from all its items. Its memory does not grow with the number of windows.
 */
public final class PooledEvidence implements Evidence {
  private final Map<String, Matches> fractions = new LinkedHashMap<>();
  private final Map<String, KeyCounts> tops = new LinkedHashMap<>();
  private double seen;
  // Events of fitted windows that no item stands for.
  private double unsampled;
  private long items;

  private boolean stratified = true;

  private static final class Matches {
    final Query query;
    final Strata strata = new Strata();
    double fewest;
    double most;

    Matches(Query query) {
      this.query = query;
    }
  }

  /** Evidence for these fractions, and for the top of these fields. */
  public PooledEvidence(List<Query> queries, List<String> fields) {
    queries.forEach(query -> fractions.put(query.key(), new Matches(query)));
    fields.forEach(field -> tops.put(field, new KeyCounts()));
  }

  /** Evidence for these questions, from windows that are anonymized if they say so. */
  public PooledEvidence(Questions asked) {
    this(asked.fractions().stream().map(asked::forSample).toList(), asked.top());
  }

  /** Weighted subsets and distinct values are no strata: only their merged sample answers. */
  public static boolean canPool(Summary window) {
    SamplerKind kind = window.design().kind();
    return kind.hasSlots() && !(kind == SamplerKind.WEIGHTED && window.isWeighted());
  }

  /** Adds a window. */
  public void add(Summary window) {
    if (window.tally().seen() == 0) {
      return;
    }
    seen += (double) window.tally().seen();
    items += window.items().size();
    unsampled += (double) window.unsampled();
    stratified &= canPool(window) && (window.items().size() > 0 || window.describesAllEvents());
    if (stratified) {
      fractions.values().forEach(matches -> add(window, matches));
      tops.forEach((field, counts) -> counts.add(field, window));
    }
  }

  private static void add(Summary window, Matches matches) {
    long[] certain = window.certainMatches(matches.query);
    matches.fewest += (double) certain[0];
    matches.most += (double) certain[1];
    if (certain[0] == certain[1]) {
      matches.strata.addExact(certain[0], window.tally().seen());
      return;
    }
    Flow scratch = new Flow();
    long found = 0;
    for (int item = 0; item < window.items().size(); item++) {
      found += matches.query.matches(window.items(), item, scratch) ? 1 : 0;
    }
    addSample(matches.strata, found, window);
  }

  /** This evidence, or null if it knows no more than the merged sample. */
  public @Nullable Evidence beyond(Summary merged) {
    return stratified && items > merged.items().size() ? this : null;
  }

  @Override
  public long items() {
    return items;
  }

  @Override
  public @Nullable Fraction share(Query query, double confidence) {
    Matches matches = fractions.get(query.key());
    return matches == null || matches.strata.isEmpty()
        ? null
        : Report.narrowed(
            Report.widened(matches.strata.share(confidence), unsampled / seen),
            matches.fewest / seen,
            matches.most / seen);
  }

  @Override
  public @Nullable List<Talker> top(String field, double confidence) {
    KeyCounts counts = tops.get(field);
    List<Talker> top = counts == null ? null : counts.top(confidence);
    return top == null
        ? null
        : top.stream()
            .map(key -> new Talker(key.key(), Report.widened(key.share(), unsampled / seen)))
            .toList();
  }

  /** Its state, for another process of this same program. */
  public byte[] save() {
    ByteWriter out = new ByteWriter();
    out.number(seen).number(unsampled).count(items).flag(stratified);
    for (Matches matches : fractions.values()) {
      save(matches.strata, out)
          .word(Double.doubleToLongBits(matches.fewest))
          .word(Double.doubleToLongBits(matches.most));
    }
    tops.values().forEach(counts -> counts.save(out));
    return out.toArray();
  }

  /** Adds the windows of what evidence for the same questions saved. */
  public void addSaved(byte[] saved) {
    ByteReader in = new ByteReader(saved);
    seen += in.real();
    unsampled += in.real();
    items += in.count();
    stratified &= in.flag();
    for (Matches matches : fractions.values()) {
      matches.strata.merge(readStrata(in));
      matches.fewest += Double.longBitsToDouble(in.word());
      matches.most += Double.longBitsToDouble(in.word());
    }
    tops.values().forEach(counts -> counts.addSaved(in));
  }

  static void addSample(Strata strata, long matches, Summary window) {
    if (window.items().size() == 0) {
      return;
    }
    if (isDraws(window)) {
      strata.addDraws(matches, window.items().size(), (double) populationOf(window));
    } else {
      strata.add(matches, window.items().size(), populationOf(window));
    }
  }

  /** Whether its items were drawn independently, with replacement. */
  public static boolean isDraws(Summary window) {
    return window.design().kind().guarantee() == Guarantee.INDEPENDENT_DRAWS;
  }

  // Without weights, a weighted sample is a uniform one that does not state its population.
  static long populationOf(Summary window) {
    return window.design().kind() == SamplerKind.WEIGHTED
        ? window.tally().seen()
        : window.design().population();
  }

  static ByteWriter save(Strata strata, ByteWriter out) {
    ByteBuffer bytes = ByteBuffer.allocate(strata.savedBytes());
    strata.save(bytes);
    return out.block(bytes.array());
  }

  static Strata readStrata(ByteReader in) {
    Strata strata = new Strata();
    strata.restore(ByteBuffer.wrap(in.block()));
    return strata;
  }
}
