package dev.thimble.core.stream;

import dev.thimble.core.random.SeededBits;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.zip.CRC32C;

/** What a seed makes a sampler keep, draw and save, through the public classes of any release. */
final class SeededDraws {
  private static final long[][] SIZES_AND_EVENTS = {
    {1, 1000},
    {64, 600},
    {256, 3600},
    {257, 100_000},
    {1024, 100_000_000},
    {3, 1L << 50},
    {140_000, 400_000}
  };

  private SeededDraws() {}

  /** Prints the lines of a fixture for the named samplers. */
  public static void main(String[] labels) {
    Arrays.stream(labels).forEach(label -> of(label).forEach(System.out::println));
  }

  /** Each line: sampler, size, events, bits drawn, and checksums of the positions and the state. */
  static List<String> of(String label) {
    return of(label, SIZES_AND_EVENTS.length);
  }

  /** The first of those lines. */
  static List<String> of(String label, int count) {
    List<String> lines = new ArrayList<>();
    boolean steps = label.equals("reservoir") || label.equals("heap");
    for (long[] work : Arrays.copyOf(SIZES_AND_EVENTS, count)) {
      long events = steps ? Math.min(work[1], 400_000) : work[1];
      SeededBits bits = new SeededBits(work[0]);
      SamplerOptions options = SamplerOptions.ofSize((int) work[0]).withLast(events * 2 / 5);
      Sampler sampler = SamplerKind.named(label).create(options, bits);
      sampler.offerAll(events, Slots.NONE);
      int[] chosen = new int[sampler.size()];
      ByteBuffer kept = ByteBuffer.allocate(chosen.length * Long.BYTES);
      Arrays.stream(chosen, 0, sampler.select(chosen))
          .forEach(slot -> kept.putLong(sampler.position(slot)));
      ByteBuffer state = ByteBuffer.allocate(sampler.savedBytes());
      sampler.save(state);
      lines.add(
          "%s %s %s %s %x %x"
              .formatted(
                  label, work[0], events, bits.bitsDrawn(), checksum(kept), checksum(state)));
    }
    return lines;
  }

  private static long checksum(ByteBuffer written) {
    CRC32C crc = new CRC32C();
    crc.update(written.flip());
    return crc.getValue();
  }
}
