package dev.thimble.agent.statistic.top;

import dev.thimble.agent.event.anonymous.AddressKey;
import dev.thimble.agent.query.Talker;
import dev.thimble.agent.query.TalkerField;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.ByteWriter;
import dev.thimble.core.estimate.Bounded;
import dev.thimble.core.estimate.Fraction;
import dev.thimble.core.estimate.FrequentItems;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The largest keys of one field in closed windows, the largest first. Immutable. */
public final class TopTable {
  private final TalkerField field;
  private final int counters;
  // The events or bytes of the windows that it counted, also of events that lack the field.
  private final long counted;
  // A listed key's true amount is from its amount to that plus the doubt.
  private final long doubt;
  // The same holds for any other key, with an unknown amount of at most this.
  private final long unlisted;
  private final long[] keys;
  private final long[] amounts;

  private TopTable(
      TalkerField field,
      int counters,
      long counted,
      long doubt,
      long unlisted,
      long[] keys,
      long[] amounts) {
    this.field = field;
    this.counters = counters;
    this.counted = counted;
    this.doubt = doubt;
    this.unlisted = unlisted;
    this.keys = keys;
    this.amounts = amounts;
  }

  /** The largest keys that {@code items} holds, of windows with so many events or bytes. */
  static TopTable of(TalkerField field, FrequentItems items, long counted) {
    int[] rows = items.ranking();
    int words = field.keyWords();
    long[] keys = new long[rows.length * words];
    long[] amounts = new long[rows.length];
    for (int rank = 0; rank < rows.length; rank++) {
      amounts[rank] = items.amount(rows[rank]);
      for (int word = 0; word < words; word++) {
        keys[rank * words + word] = items.key(rows[rank], word);
      }
    }
    return new TopTable(field, items.counters(), counted, items.doubt(), 0, keys, amounts)
        .first(items.counters());
  }

  /** Keys listed. */
  int size() {
    return amounts.length;
  }

  long counted() {
    return counted;
  }

  /** With at most so many keys, whose bounds stay as they are. */
  TopTable first(int most) {
    return size() <= most
        ? this
        : new TopTable(
            field,
            counters,
            counted,
            doubt,
            amounts[most],
            Arrays.copyOf(keys, most * field.keyWords()),
            Arrays.copyOf(amounts, most));
  }

  TopTable merge(TopTable other) {
    if (counted + other.counted < 0) {
      throw new IllegalArgumentException("together they pass 2^63 bytes");
    }
    FrequentItems both = new FrequentItems(Math.max(counters, other.counters), field.keyWords());
    addTo(both);
    other.addTo(both);
    return of(field, both, counted + other.counted);
  }

  // A merge has one doubt for all keys, so the listed ones first give up what any other may have.
  private void addTo(FrequentItems items) {
    long listed = 0;
    for (int rank = 0; rank < size(); rank++) {
      items.add(key(rank), amounts[rank] - unlisted);
      listed += amounts[rank] - unlisted;
    }
    items.addUnknown(Math.max(doubt + unlisted, counted - listed), doubt + unlisted);
  }

  // Equal amounts are ranked anew, since their order would tell of the true addresses.
  TopTable anonymized(AddressKey secret) {
    FrequentItems replaced = new FrequentItems(counters, field.keyWords());
    for (int rank = 0; rank < size(); rank++) {
      long[] key = key(rank);
      field.anonymize(key, secret);
      replaced.add(key, amounts[rank]);
    }
    TopTable ranked = of(field, replaced, counted);
    return new TopTable(field, counters, counted, doubt, unlisted, ranked.keys, ranked.amounts);
  }

  /**
   * The largest keys, with certain bounds.
   *
   * @param whole the events or bytes of the result. It is more than the table counted if a fitted
   *     window had given its own table up, and any key may have had those
   */
  public List<Talker> talkers(long whole) {
    long all = Math.max(whole, counted);
    Map<String, Double> largest = new HashMap<>();
    int last = Math.min(Talker.LISTED, size()) - 1;
    for (int rank = 0; rank < size() && amounts[rank] >= amounts[last]; rank++) {
      largest.put(field.text(key(rank)), (double) amounts[rank]);
    }
    List<Talker> talkers = new ArrayList<>();
    for (String key : Talker.largest(largest)) {
      double low = largest.getOrDefault(key, 0.0);
      double high = Math.min((double) all, low + (double) doubt + (double) (all - counted));
      double estimate = Math.floor((low + high) / 2);
      Fraction share = new Fraction(estimate / all, low / all, high / all);
      talkers.add(new Talker(key, share, new Bounded(estimate, low, high)));
    }
    return talkers;
  }

  long heapBytes() {
    return 128 + (long) Long.BYTES * (keys.length + amounts.length);
  }

  /** Adds the keys from the smallest up, each with what its amount has more than the one before. */
  void write(ByteWriter out) {
    out.count(counters).count(counted).count(doubt).count(unlisted).count(size());
    for (int rank = size() - 1; rank >= 0; rank--) {
      for (long word : key(rank)) {
        out.count(word);
      }
      out.count(amounts[rank] - (rank + 1 < size() ? amounts[rank + 1] : unlisted));
    }
  }

  static TopTable read(TalkerField field, ByteReader in) {
    int counters = (int) in.count(FrequentItems.MAX_COUNTERS);
    long counted = in.count(Long.MAX_VALUE);
    long doubt = in.count(counted);
    long unlisted = in.count(counted - doubt);
    long[] amounts = new long[(int) in.count(counters)];
    long[] keys = new long[amounts.length * field.keyWords()];
    FrequentItems different = new FrequentItems(counters, field.keyWords());
    TopTable table = new TopTable(field, counters, counted, doubt, unlisted, keys, amounts);
    long amount = unlisted;
    for (int rank = amounts.length - 1; rank >= 0; rank--) {
      for (int word = 0; word < field.keyWords(); word++) {
        keys[rank * field.keyWords() + word] = in.count();
      }
      amount += in.count(counted - amount);
      amounts[rank] = amount;
      different.add(table.key(rank), amount);
    }
    ByteReader.require(
        different.size() == amounts.length && different.total() / field.ends() <= counted,
        "its top lists a key twice, or more than it counted");
    return table;
  }

  private long[] key(int rank) {
    return Arrays.copyOfRange(keys, rank * field.keyWords(), (rank + 1) * field.keyWords());
  }
}
