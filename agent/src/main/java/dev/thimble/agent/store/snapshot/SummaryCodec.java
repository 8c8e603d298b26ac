package dev.thimble.agent.store.snapshot;

import static dev.thimble.core.codec.SnapshotLayout.HEAD;
import static dev.thimble.core.codec.SnapshotLayout.LIBRARY;
import static dev.thimble.core.codec.SnapshotLayout.PARTS;
import static dev.thimble.core.codec.SnapshotLayout.SAMPLE;
import static dev.thimble.core.codec.SnapshotLayout.SAMPLERS;
import static dev.thimble.core.codec.SnapshotLayout.SKETCH;
import static dev.thimble.core.codec.SnapshotLayout.SUBJECTS;

import dev.thimble.agent.item.Items;
import dev.thimble.agent.item.ItemsCodec;
import dev.thimble.agent.item.Subject;
import dev.thimble.agent.statistic.Counted;
import dev.thimble.agent.statistic.Statistic;
import dev.thimble.agent.statistic.Stats;
import dev.thimble.agent.statistic.catalog.StatisticCatalog;
import dev.thimble.agent.store.legacy.OldSummaries;
import dev.thimble.agent.summary.Design;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.SummaryValidator;
import dev.thimble.agent.summary.Tally;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.ByteWriter;
import dev.thimble.core.codec.Sections;
import dev.thimble.core.stream.SamplerKind;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A summary as tagged sections, in the layout that {@code docs/formats.md} gives. */
public final class SummaryCodec {

  private SummaryCodec() {}

  /** Adds the summary; its whole rows or packets only if {@code withRecords}. */
  public static ByteWriter write(ByteWriter out, Summary summary, boolean withRecords) {
    Sections.addRequired(out, HEAD, writeHead(summary));
    Items items = summary.items();
    if (items.size() > 0) {
      ByteWriter sample = new ByteWriter();
      ItemsCodec.write(sample, items, withRecords && items.hasRecords());
      Sections.addRequired(out, SAMPLE, sample);
    }
    if (!summary.label().parts().isEmpty()) {
      ByteWriter parts = new ByteWriter();
      for (Label.Part part : summary.label().parts()) {
        parts.text(part.id()).count(part.seedTag()).word(part.digest());
      }
      Sections.addRequired(out, PARTS, parts);
    }
    byte[] sketch = summary.design().sketch();
    if (sketch != null) {
      Sections.addOptional(out, SKETCH, new ByteWriter().block(sketch));
    }
    for (Counted part : summary.stats().parts()) {
      ByteWriter content = new ByteWriter();
      part.write(content, summary.totals());
      Sections.addOptional(out, part.statistic().section(), content);
    }
    return out;
  }

  /** Reads a summary of any version, or throws IllegalArgumentException with what is wrong. */
  public static Summary read(ByteReader in) {
    if (in.version() < 3) {
      return SummaryValidator.require(OldSummaries.read(in));
    }
    Sections sections = new Sections(in);
    ByteReader head = sections.get(HEAD);
    Label label = LabelCodec.read(head).withParts(readParts(sections.find(PARTS)));
    Map<Tally.Counter, Long> counts = new EnumMap<>(Tally.Counter.class);
    for (Tally.Counter counter : head.constants(Tally.Counter.values())) {
      counts.put(counter, head.count());
    }
    Tally tally = new Tally(counts, head.number(), head.number());
    ByteReader sample = sections.find(SAMPLE);
    Summary summary =
        new Summary(
            label,
            readDesign(head, label, tally.seen(), sections.find(SKETCH)),
            tally,
            Stats.NONE,
            sample == null ? new Items(0) : ItemsCodec.read(sample));
    for (Statistic statistic : StatisticCatalog.ALL) {
      ByteReader content = sections.find(statistic.section());
      if (content != null) {
        summary =
            summary.withStats(summary.stats().with(statistic.read(content, summary.totals())));
      }
    }
    ByteReader library = sections.find(LIBRARY);
    if (library != null) {
      library.skipRest();
    }
    sections.finish();
    return SummaryValidator.require(summary);
  }

  private static ByteWriter writeHead(Summary summary) {
    ByteWriter out = LabelCodec.write(new ByteWriter(), summary.label());
    Tally tally = summary.tally();
    for (Tally.Counter counter : out.constants(tally.counts().keySet())) {
      out.count(tally.get(counter));
    }
    out.number(tally.min()).number(tally.max());
    Design design = summary.design();
    out.name(design.kind().label(), SAMPLERS)
        .name(design.subject().label(), SUBJECTS)
        .name(design.valueName(), valueNames(summary.label()));
    boolean hasThreshold = Double.isFinite(design.logThreshold());
    if (hasThreshold || design.population() != tally.seen()) {
      out.count(design.population());
    }
    return hasThreshold ? out.number(design.logThreshold()) : out;
  }

  private static Design readDesign(
      ByteReader head, Label label, long seen, @Nullable ByteReader sketch) {
    return new Design(
        SamplerKind.named(head.name(SAMPLERS)),
        Subject.named(head.name(SUBJECTS)),
        head.name(valueNames(label)),
        head.remaining() > 0 ? head.count() : seen,
        head.remaining() > 0 ? head.real() : Double.POSITIVE_INFINITY,
        sketch == null ? null : sketch.block());
  }

  private static List<String> valueNames(Label label) {
    return List.of(
        Design.UNNAMED,
        "length",
        Objects.toString(label.column(), ""),
        Objects.toString(label.stream(), ""));
  }

  private static List<Label.Part> readParts(@Nullable ByteReader in) {
    List<Label.Part> parts = new ArrayList<>();
    while (in != null && in.remaining() > 0) {
      parts.add(new Label.Part(in.text(), in.count(), in.word()));
    }
    return parts;
  }
}
