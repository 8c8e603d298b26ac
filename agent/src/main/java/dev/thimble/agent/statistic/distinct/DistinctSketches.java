package dev.thimble.agent.statistic.distinct;

import dev.thimble.agent.event.anonymous.AddressKey;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.query.TalkerField;
import dev.thimble.agent.statistic.Counted;
import dev.thimble.agent.statistic.Seam;
import dev.thimble.agent.statistic.Statistic;
import dev.thimble.agent.statistic.Totals;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.ByteWriter;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The distinct counts of closed windows.
 *
 * @param sketches by field
 * @param secretHash whether addresses were hashed with the key of {@code anonymize}
 */
record DistinctSketches(Map<String, DistinctSketch> sketches, boolean secretHash)
    implements Counted {
  static @Nullable Counted of(Map<String, DistinctSketch> sketches, boolean secretHash) {
    return sketches.isEmpty() ? null : new DistinctSketches(sketches, secretHash);
  }

  /** For a window that gave its counts up. */
  static Counted none() {
    return new DistinctSketches(Map.of(), false);
  }

  @Override
  public Statistic statistic() {
    return DistinctStatistic.INSTANCE;
  }

  @Override
  public @Nullable Counted merge(Counted later, Seam seam) {
    DistinctSketches other = (DistinctSketches) later;
    return of(
        seam.mergeFields(sketches, other.sketches, DistinctSketch::merge),
        secretHash || other.secretHash);
  }

  @Override
  public @Nullable Counted shrink(Questions asked, Totals totals) {
    Map<String, DistinctSketch> smaller = new LinkedHashMap<>(sketches);
    Map.Entry<String, DistinctSketch> longest = null;
    for (Map.Entry<String, DistinctSketch> next : sketches.entrySet()) {
      longest =
          longest == null || next.getValue().bytes() >= longest.getValue().bytes() ? next : longest;
    }
    if (longest != null) {
      smaller.compute(longest.getKey(), (field, sketch) -> sketch == null ? null : sketch.shrink());
    }
    return of(smaller, secretHash);
  }

  // Its least form is long, and a count that is given up cannot be made from the sample.
  @Override
  public int worth() {
    return 4 * Math.max(1, sketches.size());
  }

  // Trying all addresses would undo the public hash, and hashes cannot be replaced afterwards.
  @Override
  public @Nullable Counted anonymized(AddressKey secret) {
    Map<String, DistinctSketch> safe = new LinkedHashMap<>(sketches);
    safe.keySet().removeIf(field -> !secretHash && TalkerField.of(field).hasAddresses());
    return of(safe, secretHash);
  }

  @Override
  public void write(ByteWriter out, Totals totals) {
    write(out);
  }

  void write(ByteWriter out) {
    out.flag(secretHash);
    for (Map.Entry<String, DistinctSketch> sketch : sketches.entrySet()) {
      sketch.getValue().write(out.text(sketch.getKey()));
    }
  }

  static Counted read(ByteReader in) {
    boolean secretHash = in.flag();
    Map<String, DistinctSketch> sketches = new LinkedHashMap<>();
    while (in.remaining() > 0) {
      sketches.put(TalkerField.of(in.text()).label(), DistinctSketch.read(in));
    }
    return new DistinctSketches(sketches, secretHash);
  }

  @Override
  public void validate(Totals totals) {
    for (DistinctSketch sketch : sketches.values()) {
      ByteReader.require(
          sketch.events() >= 0 && sketch.events() <= totals.seen(),
          "its distinct count has more events than it saw");
    }
  }

  @Override
  public long heapBytes() {
    long bytes = 0;
    for (DistinctSketch sketch : sketches.values()) {
      bytes += 256 + sketch.bytes();
    }
    return bytes;
  }
}
