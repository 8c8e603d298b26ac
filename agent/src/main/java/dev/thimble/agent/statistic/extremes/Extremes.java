package dev.thimble.agent.statistic.extremes;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.anonymous.AddressKey;
import dev.thimble.agent.item.Field;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.item.ItemsCodec;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.statistic.Counted;
import dev.thimble.agent.statistic.Seam;
import dev.thimble.agent.statistic.Statistic;
import dev.thimble.agent.statistic.Totals;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.ByteWriter;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Whole events, the most extreme first.
 *
 * @param most how many of each were to be kept; there are fewer only if fewer were seen, or if the
 *     result was fitted
 * @param lowest the lowest
 * @param highest the highest
 */
public record Extremes(int most, Items lowest, Items highest) implements Counted {
  /** The most that may be kept. */
  public static final int LIMIT = 1024;

  @Override
  public Statistic statistic() {
    return ExtremesStatistic.INSTANCE;
  }

  @Override
  public Extremes merge(Counted later, Seam seam) {
    Extremes other = (Extremes) later;
    int kept = Math.min(most, other.most);
    return new Extremes(
        kept,
        merge(lowest, other.lowest, 1, seam, kept),
        merge(highest, other.highest, -1, seam, kept));
  }

  // The list ends where that of a side with further events does, since one of those might come
  // next.
  private static Items merge(Items first, Items second, int sign, Seam seam, int most) {
    Items both = new Items(first.size() + second.size());
    both.copyFrom(first, IntStream.range(0, first.size()).toArray(), 0);
    both.copyFrom(second, IntStream.range(0, second.size()).toArray(), first.size());
    int[] order = new int[Math.min(most, both.size())];
    int a = 0;
    int b = 0;
    while (a + b < order.length
        && (a < first.size() || a == seam.first().seen())
        && (b < second.size() || b == seam.later().seen())) {
      if (a < first.size() && (b == second.size() || !beats(second, b, first, a, sign))) {
        order[a + b] = a++;
      } else {
        long index = second.get(Field.INDEX, b);
        both.set(
            Field.INDEX,
            first.size() + b,
            index == Items.NO_INDEX ? index : index + seam.first().seen());
        order[a + b] = first.size() + b++;
      }
    }
    return both.select(Arrays.copyOf(order, a + b));
  }

  // The earlier wins a tie: by time where both have one, else by the order of the windows. A whole
  // event wins against a bare value.
  private static boolean beats(Items later, int b, Items earlier, int a, int sign) {
    if (later.value(b) != earlier.value(a)) {
      return sign * later.value(b) < sign * earlier.value(a);
    }
    long time = later.get(Field.TIME, b);
    return earlier.get(Field.INDEX, a) == Items.NO_INDEX
        || (time != Event.NO_TIME && time < earlier.get(Field.TIME, a));
  }

  @Override
  public @Nullable Counted shrink(Questions asked, Totals totals) {
    // Records go before events, and those of the lowest first.
    int low = lowest.attached();
    int high = highest.attached();
    if (low > 0 && low >= high) {
      return new Extremes(most, lowest.keepingAttachments(low * 2 / 3), highest);
    } else if (high > 0) {
      return new Extremes(most, lowest, highest.keepingAttachments(high * 2 / 3));
    }
    int kept = Math.max(lowest.size(), highest.size()) * 2 / 3;
    return kept == 0 ? null : new Extremes(most, first(lowest, kept), first(highest, kept));
  }

  private static Items first(Items items, int most) {
    return items.select(IntStream.range(0, Math.min(most, items.size())).toArray());
  }

  @Override
  public void write(ByteWriter out, Totals totals) {
    ItemsCodec.write(out.count(most), lowest, false);
    ItemsCodec.write(out, highest, false);
  }

  @Override
  public void validate(Totals totals) {
    ByteReader.require(most > 0 && most <= LIMIT, "it keeps too many extremes, or none");
    validate(lowest, 1, totals);
    validate(highest, -1, totals);
  }

  private void validate(Items items, int sign, Totals totals) {
    long expected = Math.min(most, totals.seen());
    ByteReader.require(
        items.size() == expected
            || (totals.fitted() && items.size() > 0 && items.size() < expected),
        "some of its extremes are missing");
    ByteReader.require(
        items.has(Field.INDEX) && items.has(Field.VALUE), "an extreme lacks its index or value");
    ByteReader.require(
        !items.has(Field.ID) && !items.has(Field.COUNT) && !items.has(Field.LOG_KEY),
        "an extreme is no event");
    for (int item = 0; item < items.size(); item++) {
      long index = items.get(Field.INDEX, item);
      ByteReader.require(
          index >= (totals.fitted() ? Items.NO_INDEX : 0) && index < totals.seen(),
          "an index is missing, or past the events seen");
      ByteReader.require(
          Double.isFinite(items.value(item)) && Double.isFinite(items.getReal(Field.WEIGHT, item)),
          "a value is not finite");
      ByteReader.require(
          item == 0 || sign * items.value(item - 1) <= sign * items.value(item),
          "its extremes are out of order");
    }
  }

  @Override
  public Counted anonymized(AddressKey secret) {
    return new Extremes(most, lowest.anonymized(secret), highest.anonymized(secret));
  }

  @Override
  public long heapBytes() {
    return 512 + lowest.heapBytes() + highest.heapBytes();
  }

  // A record was asked for by name, so the rest makes way for it.
  @Override
  public int worth() {
    return lowest.attached() + highest.attached() > 0 ? 100 : 1;
  }
}
