package dev.thimble.agent.store;

import dev.thimble.agent.summary.Design;
import dev.thimble.agent.summary.Field;
import dev.thimble.agent.summary.Items;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Subject;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.SummaryValidator;
import dev.thimble.agent.summary.Tally;
import dev.thimble.core.stream.SamplerKind;
import dev.thimble.core.stream.SamplerOptions;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A summary as bytes, in the layout that {@code docs/formats.md} gives. */
public final class SummaryCodec {
  private static final int NO_NUMBER = 0;
  private static final int REAL = 1;
  private static final int WHOLE = 2;

  private SummaryCodec() {}

  /** Adds the summary; its whole rows or packets only if {@code withRecords}. */
  public static ByteWriter write(ByteWriter out, Summary summary, boolean withRecords) {
    writeLabel(out, summary.label());
    Design design = summary.design();
    out.text(design.kind().label()).text(design.subject().name()).text(design.valueName());
    out.count(design.population()).word(Double.doubleToLongBits(design.logThreshold()));
    byte[] sketch = design.sketch();
    out.block(sketch == null ? new byte[0] : sketch);
    Tally tally = summary.tally();
    out.count(tally.seen()).count(tally.skipped()).count(tally.dropped());
    out.count(tally.randomBits()).count(tally.stateBits());
    writeNumber(out, tally.min());
    writeNumber(out, tally.max());
    writeItems(out, summary.items(), withRecords && summary.items().hasRecords());
    return out;
  }

  /** Reads a summary, or throws IllegalArgumentException with what is wrong. */
  public static Summary read(ByteReader in) {
    Label label = readLabel(in);
    SamplerKind kind = SamplerKind.named(in.text());
    Subject subject = subjectNamed(in.text());
    String valueName = in.text();
    long population = in.count();
    double threshold = Double.longBitsToDouble(in.word());
    byte[] sketch = in.block();
    Design design =
        new Design(
            kind, subject, valueName, population, threshold, sketch.length == 0 ? null : sketch);
    Tally tally =
        new Tally(
            in.count(),
            in.count(),
            in.count(),
            in.count(),
            in.count(),
            readNumber(in),
            readNumber(in));
    return SummaryValidator.require(new Summary(label, design, tally, readItems(in)));
  }

  /** Adds a label alone. */
  public static void writeLabel(ByteWriter out, Label label) {
    out.optionalText(label.id()).optionalText(label.device()).optionalText(label.stream());
    out.word(label.start()).word(label.end()).flag(label.zoned()).flag(label.partial());
    out.text(label.entropy()).count(label.seedTag()).count(label.parts().size());
    for (Label.Part part : label.parts()) {
      out.text(part.id()).count(part.seedTag());
    }
  }

  /** Reads a label alone. */
  public static Label readLabel(ByteReader in) {
    return new Label(
        in.optionalText(),
        in.optionalText(),
        in.optionalText(),
        in.word(),
        in.word(),
        in.flag(),
        in.flag(),
        in.text(),
        in.count(),
        readParts(in));
  }

  private static List<Label.Part> readParts(ByteReader in) {
    List<Label.Part> parts = new ArrayList<>();
    for (long left = in.count(in.remaining()); left > 0; left--) {
      parts.add(new Label.Part(in.text(), in.count()));
    }
    return List.copyOf(parts);
  }

  private static void writeItems(ByteWriter out, Items items, boolean withRecords) {
    out.count(items.size());
    // The first column takes a bit an item or more, so that a short file cannot claim a huge
    // sample.
    int leastWidth = 1;
    long present = 0;
    Field[] fields = Field.values();
    for (int i = 0; i < fields.length; i++) {
      present |= items.has(fields[i]) ? 1L << i : 0;
    }
    out.count(present);
    for (Field field : fields) {
      if (items.has(field)) {
        long[] words = new long[items.size()];
        for (int item = 0; item < words.length; item++) {
          words[item] = items.get(field, item);
        }
        ColumnCodec.write(out, words, field.isReal(), leastWidth);
        leastWidth = 0;
      }
    }
    out.flag(withRecords);
    for (int item = 0; withRecords && item < items.size(); item++) {
      out.block(items.record(item));
    }
  }

  private static Items readItems(ByteReader in) {
    long most = Math.min(SamplerOptions.MAX_SIZE, (long) in.remaining() * Byte.SIZE);
    Items items = new Items((int) in.count(most));
    Field[] fields = Field.values();
    long present = in.count((1L << fields.length) - 1);
    for (int i = 0; i < fields.length; i++) {
      if ((present >>> i & 1) != 0) {
        long[] words = ColumnCodec.read(in, items.size());
        for (int item = 0; item < words.length; item++) {
          items.set(fields[i], item, words[item]);
        }
      }
    }
    boolean withRecords = in.flag();
    for (int item = 0; withRecords && item < items.size(); item++) {
      items.setRecord(item, in.block());
    }
    return items;
  }

  private static void writeNumber(ByteWriter out, @Nullable Number number) {
    if (number == null) {
      out.octet(NO_NUMBER);
    } else if (number instanceof Long whole) {
      out.octet(WHOLE).word(whole);
    } else {
      out.octet(REAL).word(Double.doubleToLongBits(number.doubleValue()));
    }
  }

  private static @Nullable Number readNumber(ByteReader in) {
    long kind = in.count(WHOLE);
    if (kind == NO_NUMBER) {
      return null;
    }
    if (kind == WHOLE) {
      return in.word();
    }
    return Double.longBitsToDouble(in.word());
  }

  private static Subject subjectNamed(String name) {
    for (Subject subject : Subject.values()) {
      if (subject.name().equals(name)) {
        return subject;
      }
    }
    throw new IllegalArgumentException("its items are of an unknown kind");
  }
}
