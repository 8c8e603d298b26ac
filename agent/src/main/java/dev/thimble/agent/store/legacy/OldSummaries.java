package dev.thimble.agent.store.legacy;

import dev.thimble.agent.item.ItemsCodec;
import dev.thimble.agent.item.Subject;
import dev.thimble.agent.statistic.Stats;
import dev.thimble.agent.statistic.Totals;
import dev.thimble.agent.statistic.census.CensusStatistic;
import dev.thimble.agent.statistic.extremes.Extremes;
import dev.thimble.agent.statistic.fractions.Matches;
import dev.thimble.agent.statistic.sums.Sums;
import dev.thimble.agent.summary.Design;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.Tally;
import dev.thimble.core.bits.PackedArray;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.ColumnCodec;
import dev.thimble.core.stream.SamplerKind;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads a summary of version 1 or 2, each one fixed run of fields. Version 1 had no statistics, no
 * column, key or unit, and packed each column of items to one width.
 */
public final class OldSummaries {
  private static final int RAW = 0x7F;
  private static final int DIFFERENCES = 0x80;
  private static final List<String> SUBJECTS =
      List.of("readings", "packets", "ids", "src", "dst", "flow");

  private OldSummaries() {}

  /** Reads a summary, which the caller must validate. */
  public static Summary read(ByteReader in) {
    boolean first = in.version() == 1;
    Label label = readLabel(in);
    SamplerKind kind = SamplerKind.named(in.text());
    Subject subject =
        Subject.named(
            first
                ? in.text().toLowerCase(Locale.ROOT)
                : SUBJECTS.get((int) in.count(SUBJECTS.size() - 1)));
    String valueName = in.text();
    long population = in.count();
    double threshold =
        first ? Double.longBitsToDouble(in.word()) : readReal(in, Double.POSITIVE_INFINITY);
    byte[] sketch = in.block();
    Design design =
        new Design(
            kind, subject, valueName, population, threshold, sketch.length == 0 ? null : sketch);
    Tally tally = readTally(in);
    return first
        ? new Summary(
            label, design, tally, Stats.NONE, ItemsCodec.read(in, OldSummaries::readPackedColumn))
        : new Summary(
            label, design, tally, readStats(in, tally.totals(false)), ItemsCodec.read(in));
  }

  /** Reads a label alone. */
  public static Label readLabel(ByteReader in) {
    if (in.version() == 1) {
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
          readParts(in));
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

  private static List<Label.Part> readParts(ByteReader in) {
    List<Label.Part> parts = new ArrayList<>();
    for (long left = in.count(in.remaining()); left > 0; left--) {
      parts.add(new Label.Part(in.text(), in.count(), in.version() == 1 ? 0 : in.word()));
    }
    return parts;
  }

  private static Tally readTally(ByteReader in) {
    if (in.version() == 1) {
      long seen = in.count();
      long skipped = in.count(Long.MAX_VALUE);
      long dropped = in.count(Long.MAX_VALUE);
      return Tally.of(seen, in.count(), in.count(), readNumber(in), readNumber(in))
          .plusLosses(skipped, dropped);
    }
    Map<Tally.Counter, Long> counts = new EnumMap<>(Tally.Counter.class);
    for (Tally.Counter counter : in.constants(Tally.Counter.values())) {
      counts.put(counter, in.count());
    }
    return new Tally(counts, readNumber(in), readNumber(in));
  }

  // The census has the same bytes in its section of today.
  private static Stats readStats(ByteReader in, Totals totals) {
    double[] sums =
        in.flag()
            ? new double[] {
              readReal(in, Double.NaN), readReal(in, Double.NaN), readReal(in, Double.NaN)
            }
            : null;
    double last = readReal(in, Double.NaN);
    int most = (int) in.count(Extremes.LIMIT);
    Stats stats =
        Stats.NONE
            .with(
                sums == null
                    ? null
                    : new Sums(sums[0], sums[1], sums[2], Double.isNaN(last) ? null : last))
            .with(most == 0 ? null : new Extremes(most, ItemsCodec.read(in), ItemsCodec.read(in)))
            .with(in.flag() ? CensusStatistic.INSTANCE.read(in, totals) : null);
    Map<String, Long> matches = new LinkedHashMap<>();
    for (long left = in.count(in.remaining()); left > 0; left--) {
      matches.put(in.text(), in.count());
    }
    return stats.with(Matches.of(matches));
  }

  private static double readReal(ByteReader in, double absent) {
    Number number = readNumber(in);
    return number == null ? absent : number.doubleValue();
  }

  // A byte, which is 0 for none, 1 for a double and 2 for an integer, and then its word.
  private static @Nullable Number readNumber(ByteReader in) {
    long kind = in.count(2);
    if (kind == 0) {
      return null;
    }
    long word = in.version() == 1 ? in.word() : ColumnCodec.read(in, 1, null)[0];
    return kind == 1 ? (Number) Double.longBitsToDouble(word) : (Number) word;
  }

  private static long[] readPackedColumn(ByteReader in, int size, long @Nullable [] unusedBase) {
    int form = in.octet();
    int scale = form & RAW;
    boolean differ = (form & DIFFERENCES) != 0;
    long first = differ ? in.signed() : 0;
    long least = in.signed();
    long step = in.count();
    int width = in.octet();
    byte[] packed = in.block();
    ByteReader.require(
        (scale == RAW || scale <= ColumnCodec.MOST_DECIMALS)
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
}
