package dev.thimble.core.stream;

import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.SeededBits;
import java.util.Locale;

/** Prints the rows of the tables in {@code docs/choosing-a-sampler.md}. */
final class SamplerCosts {
  private static final long[][] SIZE_AND_EVENTS = {
    {1, 1000}, {1, 1_000_000}, {1, 1_000_000_000_000L}, {256, 3600}, {1024, 100_000_000}
  };

  private SamplerCosts() {}

  public static void main(String[] args) {
    StringBuilder drawn = new StringBuilder("Random bits");
    StringBuilder held = new StringBuilder("\n\nState bits");
    for (SamplerKind kind : SamplerKind.values()) {
      if (kind.hasSlots()) {
        drawn.append("\n| `").append(kind.label()).append("` |");
        held.append("\n| `").append(kind.label()).append("` |");
        for (long[] column : SIZE_AND_EVENTS) {
          SamplerOptions options =
              SamplerOptions.ofSize((int) column[0])
                  .withMaxEvents(column[1])
                  .withMaxTotalWeight(column[1])
                  .withLast(column[1] * 2 / 5);
          drawn.append(meanBits(kind, options));
          // At k = 1 the state does not depend on n, so one such column does.
          if (column[0] > 1 || column[1] == SIZE_AND_EVENTS[0][1]) {
            held.append(cell(kind.create(options, new SeededBits(1)).stateBits()));
          }
        }
        held.append(cell(kind.create(SamplerOptions.ofSize(1024), new SeededBits(1)).stateBits()));
      }
    }
    System.out.println(drawn.append(held).append("\n\ndistinct"));
    for (int[] sizeAndWords : new int[][] {{1, 1}, {64, 1}, {1024, 1}, {1024, 5}}) {
      System.out.println(distinctRow(sizeAndWords[0], sizeAndWords[1]));
    }
  }

  private static String meanBits(SamplerKind kind, SamplerOptions options) {
    long events = options.maxEvents();
    long windows = options.size() == 1 ? 1000 : 20;
    if (kind == SamplerKind.RESERVOIR || kind == SamplerKind.HEAP) {
      windows = Math.min(windows, 100_000_000 / events);
    }
    BitSource bits = new SeededBits(1);
    Sampler sampler = kind.create(options, bits);
    for (int window = 0; window < windows; window++) {
      sampler.reset();
      sampler.offerAll(events, Slots.NONE);
      sampler.select(new int[options.size()]);
    }
    return windows == 0 ? " not run |" : cell(Math.round((double) bits.bitsDrawn() / windows));
  }

  private static String distinctRow(int size, int keyWords) {
    SamplerOptions options = SamplerOptions.ofSize(size);
    DistinctSampler sketch = DistinctSampler.withHashSeed(options, keyWords, 1);
    StringBuilder row = new StringBuilder("|").append(cell(size)).append(cell(keyWords));
    SamplerOptions narrow = options.withMaxEvents(1_000_000);
    row.append(cell(DistinctSampler.withHashSeed(narrow, keyWords, 1).stateBits()));
    row.append(cell(sketch.stateBits()));
    long[] key = new long[keyWords];
    for (int keys : new int[] {100, 1_000_000}) {
      for (; key[0] < keys; key[0]++) {
        sketch.update(key, 1);
      }
      row.append(cell(sketch.savedBytes()));
    }
    return row.toString();
  }

  private static String cell(long number) {
    return String.format(Locale.ROOT, " %,d |", number);
  }
}
