package dev.thimble.sim.replay;

import dev.thimble.agent.item.Field;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.item.Subject;
import dev.thimble.agent.summary.DistinctItems;
import dev.thimble.core.bits.Words;
import java.util.Arrays;

/**
 * The one word by which an item is ranked. Numbers keep their order. Addresses and flows have none
 * that matters, so a hash gives them one: a fair sample keeps its bound in any order.
 */
final class RankKeys {
  private RankKeys() {}

  static long keyOf(double value) {
    // Adding zero turns -0.0 into 0.0.
    return Items.flipNegative(Double.doubleToRawLongBits(value + 0.0));
  }

  static long keyOf(Number number) {
    return number instanceof Long id ? id : keyOf(number.doubleValue());
  }

  /** The key of an item of any subject. */
  static long keyOf(Subject subject, Items items, int item) {
    if (subject.isNumeric()) {
      return subject == Subject.IDS ? items.get(Field.ID, item) : keyOf(items.value(item));
    }
    long[] words = new long[subject.keyWords()];
    Arrays.setAll(words, word -> items.get(DistinctItems.fieldOf(subject, word), item));
    return hash(words);
  }

  static long hash(long[] words) {
    long hash = 0;
    for (long word : words) {
      hash = Words.mix(hash + word) + 1;
    }
    return hash;
  }

  /** The number that has this key, for a numeric subject. */
  static Number numberOf(Subject subject, long key) {
    if (subject == Subject.IDS) {
      return key;
    }
    return Double.longBitsToDouble(Items.flipNegative(key));
  }
}
