package dev.thimble.agent.statistic.extremes;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.item.Field;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.item.slots.SlotColumns;
import dev.thimble.agent.item.slots.SlotLayout;
import dev.thimble.core.bits.Resumable;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** The lowest or the highest events of a window, whole. The earlier wins a tie. */
final class ExtremeEvents implements Resumable {
  private final int sign;
  private final SlotColumns columns;

  // By slot. A rank is the value times the sign, so a lower one is more extreme.
  private final double[] ranks;
  private final long[] indexes;

  // The slots, with the least extreme at the root.
  private final int[] heap;
  private int size;
  private double bar = Double.POSITIVE_INFINITY;

  /** {@code sign} is 1 for the lowest, and -1 for the highest. */
  ExtremeEvents(SlotLayout layout, int most, int sign) {
    this.sign = sign;

    columns = new SlotColumns(layout, most);
    ranks = new double[most];
    indexes = new long[most];
    heap = new int[most];
  }

  void offer(Event event, double value, long index) {
    if (sign * value < bar) {
      keep(event, value, index);
    }
  }

  int most() {
    return heap.length;
  }

  /** The value that an event must pass to be kept. */
  double bar() {
    return sign * bar;
  }

  private void keep(Event event, double value, long index) {
    int slot = size < heap.length ? size : heap[0];
    columns.setCurrent(event, value, value);
    columns.fill(slot);
    ranks[slot] = sign * value;
    indexes[slot] = index;
    place(slot);
  }

  private void place(int slot) {
    int at = 0;
    if (size < heap.length) {
      for (at = size++; at > 0 && beats(heap[(at - 1) / 2], slot); at = (at - 1) / 2) {
        heap[at] = heap[(at - 1) / 2];
      }
    } else {
      for (int child = 1; child < size; at = child, child = 2 * at + 1) {
        child += child + 1 < size && beats(heap[child], heap[child + 1]) ? 1 : 0;
        if (!beats(slot, heap[child])) {
          break;
        }
        heap[at] = heap[child];
      }
    }
    heap[at] = slot;
    bar = size < heap.length ? Double.POSITIVE_INFINITY : ranks[heap[0]];
  }

  private boolean beats(int slot, int other) {
    return ranks[slot] == ranks[other]
        ? indexes[slot] < indexes[other]
        : ranks[slot] < ranks[other];
  }

  /** Returns them, the most extreme first. */
  Items items(Timeline timeline) {
    int[] byIndex = Items.orderOf(Arrays.copyOf(indexes, size));
    long[] keys = new long[size];
    for (int i = 0; i < size; i++) {
      // Adding zero makes a tie of 0 and -0.
      keys[i] = Items.flipNegative(Double.doubleToLongBits(ranks[byIndex[i]] + 0.0));
    }
    Items items = new Items(size);
    int item = 0;
    for (int i : Items.orderOf(keys)) {
      items.set(Field.INDEX, item, indexes[byIndex[i]]);
      columns.copy(byIndex[i], items, item++, false, timeline);
    }
    return items;
  }

  void reset() {
    size = 0;
    bar = Double.POSITIVE_INFINITY;
    columns.reset();
  }

  @Override
  public long stateBits() {
    return columns.stateBits()
        + (heap.length + 1L) * (Long.SIZE + Integer.SIZE)
        + (long) heap.length * Long.SIZE
        + Integer.SIZE;
  }

  @Override
  public int savedBytes() {
    return Integer.BYTES + size * 2 * Long.BYTES + columns.savedBytes();
  }

  @Override
  public void save(ByteBuffer out) {
    out.putInt(size);
    for (int slot = 0; slot < size; slot++) {
      out.putDouble(ranks[slot]).putLong(indexes[slot]);
    }
    columns.save(out);
  }

  @Override
  public void restore(ByteBuffer in) {
    reset();
    int saved = in.getInt();
    if (saved < 0 || saved > heap.length) {
      throw new IllegalArgumentException("it holds " + saved + " extremes");
    }
    for (int slot = 0; slot < saved; slot++) {
      ranks[slot] = in.getDouble();
      indexes[slot] = in.getLong();
      place(slot);
    }
    columns.restore(in);
  }
}
