package dev.thimble.agent.store.snapshot;

import dev.thimble.agent.codec.ByteReader;
import dev.thimble.agent.codec.ColumnCodec;
import dev.thimble.agent.item.ItemsCodec;
import dev.thimble.agent.item.Subject;
import dev.thimble.agent.summary.Design;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Stats;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.Tally;
import dev.thimble.core.bits.PackedArray;
import dev.thimble.core.stream.SamplerKind;
import java.nio.ByteBuffer;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads a summary of version 1, which had no stats and packed each column to one width. */
public final class FirstSummaryFormat {
  private static final int RAW = 0x7F;
  private static final int DIFFERENCES = 0x80;
  private static final int MOST_DECIMALS = 9;

  private FirstSummaryFormat() {}

  static Summary read(ByteReader in) {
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
    long seen = in.count();
    long skipped = in.count(Long.MAX_VALUE);
    long dropped = in.count(Long.MAX_VALUE);
    Tally tally = Tally.of(seen, in.count(), in.count(), readNumber(in), readNumber(in));
    return new Summary(
        label,
        design,
        tally.plusLosses(skipped, dropped),
        Stats.NONE,
        ItemsCodec.read(in, FirstSummaryFormat::readColumn));
  }

  static Label readLabel(ByteReader in) {
    Label named =
        Label.of("", 0).withId(in.optionalText()).withNames(in.optionalText(), in.optionalText());
    return new Label(
        named.tags(),
        in.word(),
        in.word(),
        in.flag(),
        in.flag() ? Set.of(Label.Flag.PARTIAL) : Set.of(),
        in.text(),
        in.count(),
        SummaryCodec.readParts(in));
  }

  private static long[] readColumn(ByteReader in, int size, long @Nullable [] unusedBase) {
    int form = in.octet();
    int scale = form & RAW;
    boolean differ = (form & DIFFERENCES) != 0;
    long first = differ ? in.signed() : 0;
    long least = in.signed();
    long step = in.count();
    int width = in.octet();
    byte[] packed = in.block();
    ByteReader.require(
        (scale == RAW || scale <= MOST_DECIMALS)
            && width <= Long.SIZE
            && packed.length == ((long) size * width + 63) / Long.SIZE * Long.BYTES,
        "a column does not fit its window");
    PackedArray codes = new PackedArray(size, width);
    codes.restore(ByteBuffer.wrap(packed));
    long[] words = new long[size];
    for (int i = 0; i < size; i++) {
      long word = least + codes.get(i) * step;
      words[i] = !differ ? word : i == 0 ? first : words[i - 1] + word;
    }
    for (int i = 0; scale != RAW && i < size; i++) {
      words[i] = ColumnCodec.unscale(words[i], scale);
    }
    return words;
  }

  private static @Nullable Number readNumber(ByteReader in) {
    long kind = in.count(2);
    if (kind == 1) {
      return Double.longBitsToDouble(in.word());
    }
    return kind == 0 ? null : in.word();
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
