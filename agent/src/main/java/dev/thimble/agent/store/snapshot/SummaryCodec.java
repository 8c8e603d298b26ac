package dev.thimble.agent.store.snapshot;

import dev.thimble.agent.codec.ByteReader;
import dev.thimble.agent.codec.ByteWriter;
import dev.thimble.agent.item.ItemsCodec;
import dev.thimble.agent.item.Subject;
import dev.thimble.agent.summary.Design;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.SummaryValidator;
import dev.thimble.agent.summary.Tally;
import dev.thimble.core.stream.SamplerKind;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** A summary as bytes, in the layout that {@code docs/formats.md} gives. */
public final class SummaryCodec {
  private SummaryCodec() {}

  /** Adds the summary; its whole rows or packets only if {@code withRecords}. */
  public static ByteWriter write(ByteWriter out, Summary summary, boolean withRecords) {
    writeLabel(out, summary.label());
    Design design = summary.design();
    out.text(design.kind().label()).constant(design.subject()).text(design.valueName());
    out.count(design.population())
        .number(Double.isFinite(design.logThreshold()) ? design.logThreshold() : null);
    byte[] sketch = design.sketch();
    out.block(sketch == null ? new byte[0] : sketch);
    Tally tally = summary.tally();
    for (Tally.Counter counter : out.constants(tally.counts().keySet())) {
      out.count(tally.get(counter));
    }
    out.number(tally.min()).number(tally.max());
    StatsCodec.write(out, summary.stats());
    ItemsCodec.write(out, summary.items(), withRecords && summary.items().hasRecords());
    return out;
  }

  /** Reads a summary of any version, or throws IllegalArgumentException with what is wrong. */
  public static Summary read(ByteReader in) {
    if (in.version() == 1) {
      return SummaryValidator.require(FirstSummaryFormat.read(in));
    }
    Label label = readLabel(in);
    SamplerKind kind = SamplerKind.named(in.text());
    Subject subject = in.constant(Subject.values());
    String valueName = in.text();
    long population = in.count();
    double threshold =
        Objects.requireNonNullElse(in.number(), Double.POSITIVE_INFINITY).doubleValue();
    byte[] sketch = in.block();
    Design design =
        new Design(
            kind, subject, valueName, population, threshold, sketch.length == 0 ? null : sketch);
    Map<Tally.Counter, Long> counts = new EnumMap<>(Tally.Counter.class);
    for (Tally.Counter counter : in.constants(Tally.Counter.values())) {
      counts.put(counter, in.count());
    }
    Tally tally = new Tally(counts, in.number(), in.number());
    return SummaryValidator.require(
        new Summary(label, design, tally, StatsCodec.read(in), ItemsCodec.read(in)));
  }

  /** Adds a label alone. */
  public static void writeLabel(ByteWriter out, Label label) {
    for (Label.Tag tag : out.constants(label.tags().keySet())) {
      out.text(label.tags().getOrDefault(tag, ""));
    }
    out.word(label.start())
        .signed(label.end() - label.start())
        .flag(label.zoned())
        .constants(label.flags());
    out.text(label.entropy()).count(label.seedTag()).count(label.parts().size());
    for (Label.Part part : label.parts()) {
      out.text(part.id()).count(part.seedTag()).word(part.digest());
    }
  }

  /** Reads a label alone. */
  public static Label readLabel(ByteReader in) {
    if (in.version() == 1) {
      return FirstSummaryFormat.readLabel(in);
    }
    Map<Label.Tag, String> tags = new EnumMap<>(Label.Tag.class);
    for (Label.Tag tag : in.constants(Label.Tag.values())) {
      tags.put(tag, in.text());
    }
    long start = in.word();
    return new Label(
        tags,
        start,
        start + in.signed(),
        in.flag(),
        in.constants(Label.Flag.values()),
        in.text(),
        in.count(),
        readParts(in));
  }

  static List<Label.Part> readParts(ByteReader in) {
    List<Label.Part> parts = new ArrayList<>();
    for (long left = in.count(in.remaining()); left > 0; left--) {
      parts.add(new Label.Part(in.text(), in.count(), in.version() == 1 ? 0 : in.word()));
    }
    return List.copyOf(parts);
  }
}
