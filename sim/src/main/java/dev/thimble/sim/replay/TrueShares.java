package dev.thimble.sim.replay;

import dev.thimble.agent.event.Flow;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.query.Talker;
import dev.thimble.sim.fleet.WindowIdentity;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.ObjDoubleConsumer;

/** For each window, the mass of every value of one field of {@code --top}. */
final class TrueShares {
  private final String field;
  // Each window's different keys, by their hashes, each with its mass.
  private final LongFile masses;
  private final LongFile counts;
  private final Flow flow = new Flow();

  TrueShares(String field, Scratch scratch) {
    this.field = field;
    masses = new LongFile(2, scratch);
    counts = new LongFile(1, scratch);
  }

  /** {@code window} hands each of its at most so many events over as an item, with its mass. */
  void addWindow(long events, Consumer<ObjDoubleConsumer<Items>> window) {
    long first = masses.records();
    long[] record = new long[2];
    try (KeyTotals totals = new KeyTotals(2, events, GroundTruth::addReals)) {
      window.accept(
          (item, mass) -> {
            String key = Talker.keyOf(field, item, 0, flow);
            if (key != null) {
              record[0] = WindowIdentity.absorb(0, key);
              record[1] = Double.doubleToRawLongBits(mass);
              totals.add(record);
            }
          });
      totals.drain(total -> Arrays.stream(total).forEach(masses::add));
    }
    counts.add(masses.records() - first);
  }

  Reader reader() {
    return new Reader();
  }

  /** Goes through the windows in order. For one thread. */
  final class Reader {
    private final LongFile.Cursor count = counts.cursor(0, counts.records());
    private final LongFile.Cursor mass = masses.cursor(0, masses.records());

    /** The true shares of these keys in the next window, whose mass is {@code total}. */
    Map<String, Double> next(Set<String> keys, double total) {
      Map<Long, String> wanted = new HashMap<>();
      keys.forEach(key -> wanted.put(WindowIdentity.absorb(0, key), key));
      Map<String, Double> shares = new HashMap<>();
      count.next(1);
      for (long left = count.word(0); left > 0 && mass.next(1) > 0; left--) {
        String key = wanted.get(mass.word(0));
        if (key != null) {
          shares.put(key, Math.min(1, mass.real(1) / total));
        }
      }
      return shares;
    }
  }
}
