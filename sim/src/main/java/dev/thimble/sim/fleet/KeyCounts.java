package dev.thimble.sim.fleet;

import dev.thimble.agent.event.Flow;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.query.Talker;
import dev.thimble.agent.query.TalkerField;
import dev.thimble.agent.summary.Summary;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.ByteWriter;
import dev.thimble.core.estimate.Fraction;
import dev.thimble.core.estimate.Strata;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What the keys of a field that was not counted amount to in the samples of many windows, in
 * bounded memory.
 *
 * <p>When there are too many keys the rarest are forgotten, as in Space-Saving (Metwally, Agrawal
 * and El Abbadi). Each key knows the most that it can have lost so, which widens its interval by
 * about 1/{@value #KEPT} at most.
 */
public final class KeyCounts {
  private static final int KEPT = 4096;
  private static final Comparator<Map.Entry<String, Amount>> LARGEST_FIRST =
      Comparator.<Map.Entry<String, Amount>>comparingDouble(key -> -key.getValue().most())
          .thenComparing(Map.Entry::getKey);

  // Every window, as if no item matched.
  private final Strata windows = new Strata();
  private final Map<String, Amount> amounts = new HashMap<>();
  // The most that a key which is not listed can amount to.
  private double forgotten;
  private double mass;

  private static final class Amount {
    double counted;
    double estimated;
    double lost;

    double most() {
      return counted + estimated + lost;
    }
  }

  /** Adds a window's values of this field. */
  void add(String field, Summary window) {
    // A uniform sample bounds a share of bytes only loosely, which the merged one does as well.
    if (TalkerField.isByBytes(field) && !window.isWeighted()) {
      return;
    }
    Map<String, Double> values = field.equals("value") ? window.countedValues() : Map.of();
    if (values.isEmpty()) {
      addItems(TalkerField.of(field), window);
    } else {
      windows.addExact(0, window.tally().seen());
      values.forEach((key, count) -> amountOf(key).counted += count);
    }
    forgetRarest();
  }

  /** Adds a window that gives only its largest keys' shares of so much mass, and so no bounds. */
  public void addShares(List<Talker> talkers, double ofMass) {
    mass += ofMass;
    talkers.forEach(key -> amountOf(key.key()).estimated += key.share().estimate() * ofMass);
    forgetRarest();
  }

  /** The mass of all {@link #addShares}. */
  public double mass() {
    return mass;
  }

  /** The largest keys among those shares. */
  public List<Talker> estimatedTop() {
    return largest().stream()
        .map(
            key -> new Talker(key, Fraction.around(Math.min(1, amountOf(key).estimated / mass), 1)))
        .toList();
  }

  private void addItems(TalkerField field, Summary window) {
    PooledEvidence.addSample(windows, 0, window);
    Items items = window.items();
    long population = PooledEvidence.populationOf(window);
    boolean whole = !PooledEvidence.isDraws(window) && population == items.size();
    Flow scratch = new Flow();
    for (int item = 0; item < items.size(); item++) {
      for (String key : field.texts(items, item, scratch)) {
        if (whole) {
          amountOf(key).counted++;
        } else {
          amountOf(key).estimated += (double) population / items.size();
        }
      }
    }
  }

  /** The largest keys; their intervals hold together. Null if no window had an item. */
  @Nullable List<Talker> top(double confidence) {
    if (windows.isEmpty()) {
      return null;
    }
    return largest().stream()
        .map(key -> new Talker(key, shareOf(amountOf(key), confidence)))
        .toList();
  }

  private List<String> largest() {
    Map<String, Double> known = new HashMap<>();
    amounts.forEach((key, amount) -> known.put(key, amount.counted + amount.estimated));
    return Talker.largest(known);
  }

  private Fraction shareOf(Amount key, double confidence) {
    Fraction least = windows.topShare(key.counted, key.estimated, confidence);
    Fraction most = windows.topShare(key.counted + key.lost, key.estimated + key.lost, confidence);
    return new Fraction(least.estimate(), least.low(), Math.max(least.high(), most.high()));
  }

  void save(ByteWriter out) {
    PooledEvidence.save(windows, out)
        .word(Double.doubleToLongBits(forgotten))
        .count(amounts.size());
    amounts.forEach(
        (key, amount) ->
            out.text(key)
                .word(Double.doubleToLongBits(amount.counted))
                .word(Double.doubleToLongBits(amount.estimated))
                .word(Double.doubleToLongBits(amount.lost)));
  }

  /** Adds the windows of what another saved. */
  void addSaved(ByteReader in) {
    windows.merge(PooledEvidence.readStrata(in));
    double theirs = Double.longBitsToDouble(in.word());
    Set<String> listed = new HashSet<>();
    for (long left = in.count(); left > 0; left--) {
      String key = in.text();
      listed.add(key);
      Amount amount = amountOf(key);
      amount.counted += Double.longBitsToDouble(in.word());
      amount.estimated += Double.longBitsToDouble(in.word());
      amount.lost += Double.longBitsToDouble(in.word());
    }
    amounts.forEach((key, amount) -> amount.lost += listed.contains(key) ? 0 : theirs);
    forgotten += theirs;
    forgetRarest();
  }

  private Amount amountOf(String key) {
    return amounts.computeIfAbsent(
        key,
        unused -> {
          Amount amount = new Amount();
          amount.lost = forgotten;
          return amount;
        });
  }

  private void forgetRarest() {
    if (amounts.size() > 2 * KEPT) {
      List<Map.Entry<String, Amount>> rarest =
          amounts.entrySet().stream().sorted(LARGEST_FIRST).skip(KEPT).toList();
      forgotten = Math.max(forgotten, rarest.get(0).getValue().most());
      rarest.stream().map(Map.Entry::getKey).toList().forEach(amounts::remove);
    }
  }
}
