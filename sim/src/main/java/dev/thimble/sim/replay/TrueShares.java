package dev.thimble.sim.replay;

import dev.thimble.agent.event.Flow;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.query.TalkerField;
import dev.thimble.sim.fleet.WindowIdentity;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.ObjDoubleConsumer;

/** For each window, the mass of every value of one field of {@code --top}. */
final class TrueShares {
  private final TalkerField field;
  private final boolean byLength;
  // Each window's different keys, by their hashes, each with its mass.
  private final LongFile masses;
  // For each window, its number of keys and the mass of all its events.
  private final LongFile counts;
  private double total;
  private final Flow flow = new Flow();

  TrueShares(String name, boolean weighted, Scratch scratch) {
    field = TalkerField.of(name);
    // The weight of a packet is its length already.
    byLength = TalkerField.isByBytes(name) && !weighted;
    masses = new LongFile(2, scratch);
    counts = new LongFile(2, scratch);
  }

  /** {@code window} hands each of its at most so many events over as an item, with its mass. */
  void addWindow(long events, Consumer<ObjDoubleConsumer<Items>> window) {
    long first = masses.records();
    long[] record = new long[2];
    total = 0;
    try (KeyTotals totals = new KeyTotals(2, events, GroundTruth::addReals)) {
      window.accept(
          (item, weight) -> {
            double mass = byLength ? item.value(0) : weight;
            total += mass;
            for (String key : field.texts(item, 0, flow)) {
              record[0] = WindowIdentity.absorb(0, key);
              record[1] = Double.doubleToRawLongBits(mass);
              totals.add(record);
            }
          });
      totals.drain(sum -> Arrays.stream(sum).forEach(masses::add));
    }
    counts.add(masses.records() - first);
    counts.addReal(total);
  }

  Reader reader() {
    return new Reader();
  }

  /** Goes through the windows in order. For one thread. */
  final class Reader {
    private final LongFile.Cursor count = counts.cursor(0, counts.records());
    private final LongFile.Cursor mass = masses.cursor(0, masses.records());

    /** The number of different keys in the next window. */
    long nextCount() {
      count.next(1);
      return count.word(0);
    }

    /** The true shares of these keys in the next window. */
    Map<String, Double> next(Set<String> keys) {
      Map<Long, String> wanted = new HashMap<>();
      keys.forEach(key -> wanted.put(WindowIdentity.absorb(0, key), key));
      Map<String, Double> shares = new HashMap<>();
      count.next(1);
      for (long left = count.word(0); left > 0 && mass.next(1) > 0; left--) {
        String key = wanted.get(mass.word(0));
        if (key != null) {
          shares.put(key, Math.min(1, mass.real(1) / count.real(1)));
        }
      }
      return shares;
    }
  }
}
