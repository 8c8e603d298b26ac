package dev.thimble.sim.replay;

import dev.thimble.core.bits.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.Consumer;
import java.util.function.LongBinaryOperator;

/**
 * Adds up amounts by key and gives the keys back in order, in fixed memory.
 *
 * <p>A record is a key, an amount and any further words, which the first record of a key supplies.
 * Records add up in a hash table. Each time that is half full it goes to a file as a sorted run,
 * and the runs are merged in as many passes as it takes.
 */
final class KeyTotals implements AutoCloseable {
  private static final int TABLE_WORDS = 1 << 19;
  private static final int MOST_RUNS_AT_ONCE = 128;
  private static final int RUN_BLOCK_WORDS = 1 << 10;

  private final int width;
  private final LongBinaryOperator sum;
  private final long[] table;
  private final boolean[] used;
  private final long[] keys;
  private int count;
  private Scratch scratch = new Scratch();
  private LongFile file;
  private List<Run> runs = new ArrayList<>();

  private record Run(long first, long records) {}

  /** For at most {@code records} records of {@code width} words. */
  KeyTotals(int width, long records, LongBinaryOperator sum) {
    this.width = width;
    this.sum = sum;
    int places = (int) Long.highestOneBit(Math.min(TABLE_WORDS / width, 4 * records + 4));
    table = new long[places * width];
    used = new boolean[places];
    keys = new long[places / 2];
    file = new LongFile(width, scratch);
  }

  void add(long[] record) {
    int place = placeOf(record[0]);
    if (used[place]) {
      table[place * width + 1] = sum.applyAsLong(table[place * width + 1], record[1]);
      return;
    }
    used[place] = true;
    System.arraycopy(record, 0, table, place * width, width);
    keys[count++] = record[0];
    if (count == keys.length) {
      spill();
    }
  }

  /** Hands over each key's record once, in rising order, in an array that is used again. */
  void drain(Consumer<long[]> sink) {
    if (runs.isEmpty()) {
      drainTable(sink);
      return;
    }
    spill();
    while (runs.size() > MOST_RUNS_AT_ONCE) {
      List<Run> shorter = runs;
      runs = new ArrayList<>();
      LongFile from = file;
      Scratch spent = scratch;
      try (spent) {
        scratch = new Scratch();
        file = new LongFile(width, scratch);
        for (int i = 0; i < shorter.size(); i += MOST_RUNS_AT_ONCE) {
          List<Run> some = shorter.subList(i, Math.min(shorter.size(), i + MOST_RUNS_AT_ONCE));
          addRun(out -> merge(from, some, out));
        }
      }
    }
    merge(file, runs, sink);
  }

  @Override
  public void close() {
    scratch.close();
  }

  private int placeOf(long key) {
    int place = (int) Words.mix(key) & (used.length - 1);
    while (used[place] && table[place * width] != key) {
      place = (place + 1) & (used.length - 1);
    }
    return place;
  }

  private void spill() {
    addRun(this::drainTable);
    Arrays.fill(used, false);
    count = 0;
  }

  private void addRun(Consumer<Consumer<long[]>> source) {
    long first = file.records();
    source.accept(
        record -> {
          for (long word : record) {
            file.add(word);
          }
        });
    runs.add(new Run(first, file.records() - first));
  }

  private void drainTable(Consumer<long[]> sink) {
    long[] record = new long[width];
    Arrays.sort(keys, 0, count);
    for (int i = 0; i < count; i++) {
      System.arraycopy(table, placeOf(keys[i]) * width, record, 0, width);
      sink.accept(record);
    }
  }

  private void merge(LongFile from, List<Run> some, Consumer<long[]> sink) {
    Queue<LongFile.Cursor> heads =
        new PriorityQueue<>((a, b) -> Long.compare(a.word(0), b.word(0)));
    for (Run run : some) {
      advance(from.cursor(run.first(), run.records(), RUN_BLOCK_WORDS), heads);
    }
    long[] record = new long[width];
    while (!heads.isEmpty()) {
      LongFile.Cursor head = heads.remove();
      System.arraycopy(head.words, head.at, record, 0, width);
      advance(head, heads);
      while (!heads.isEmpty() && heads.element().word(0) == record[0]) {
        head = heads.remove();
        record[1] = sum.applyAsLong(record[1], head.word(1));
        advance(head, heads);
      }
      sink.accept(record);
    }
  }

  private static void advance(LongFile.Cursor cursor, Queue<LongFile.Cursor> heads) {
    if (cursor.next(1) > 0) {
      heads.add(cursor);
    }
  }
}
