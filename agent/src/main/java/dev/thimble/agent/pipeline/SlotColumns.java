package dev.thimble.agent.pipeline;

import dev.thimble.agent.error.InputException;
import dev.thimble.agent.source.Event;
import dev.thimble.agent.source.EventShape;
import dev.thimble.agent.source.Flow;
import dev.thimble.agent.source.Timeline;
import dev.thimble.agent.summary.Field;
import dev.thimble.agent.summary.Items;
import dev.thimble.agent.summary.Spelling;
import dev.thimble.core.bits.PackedArray;
import dev.thimble.core.bits.Resumable;
import dev.thimble.core.stream.Slots;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The slots' payload, in packed columns. Only those that the events need exist. */
final class SlotColumns implements Slots, Resumable {
  private final PackedArray values;
  private final @Nullable TimeColumn times;
  private final @Nullable PackedArray weights;
  private final @Nullable PackedArray flows;
  private final @Nullable Flow flow;
  private final @Nullable RecordArena records;
  private @Nullable Event event;

  SlotColumns(SampleSpec spec, EventShape shape, int slots) {
    values = new PackedArray(slots, spec.valueBits());
    times = shape.timed() && spec.timeBits() > 0 ? new TimeColumn(slots, spec.timeBits()) : null;
    weights = spec.weighted() ? new PackedArray(slots, Long.SIZE) : null;
    flows = shape.packets() ? new PackedArray(slots * Flow.WORDS, Long.SIZE) : null;
    flow = shape.packets() ? new Flow() : null;
    records = spec.keepsRecords() ? new RecordArena(slots) : null;
  }

  /** Whether some event might not fit. */
  boolean isPacked() {
    return values.width() < Long.SIZE || (times != null && times.isPacked());
  }

  /**
   * Takes the event that the sampler is about to decide. Every event must fit, kept or not, so that
   * whether a run fails never depends on chance.
   */
  void standOn(Event next, double min, double max) {
    if (values.width() < Long.SIZE) {
      requireFit(next, min, max);
    }
    if (times != null && times.isPacked()) {
      times.requireFit(next);
    }
    event = next;
  }

  // The window's least value tells whether the bits are signed, so either kind of sensor fits.
  private void requireFit(Event next, double min, double max) {
    int width = values.width();
    double half = (double) (1L << (width - 1));
    if (!next.isWhole() || (min < 0 ? min < -half || max >= half : max >= 2 * half)) {
      throw new InputException(
          next.place()
              + ": "
              + Spelling.number(next.value())
              + " does not fit --value-bits "
              + width
              + ", which holds whole numbers: all from 0 to "
              + (-1L >>> -width)
              + ", or all from "
              + (-1L << (width - 1))
              + " to "
              + ~(-1L << (width - 1)));
    }
  }

  @Override
  public void fill(int slot) {
    Event kept = Objects.requireNonNull(event);
    double value = kept.value();
    values.set(
        slot, values.width() == Long.SIZE ? Double.doubleToRawLongBits(value) : (long) value);
    if (times != null) {
      times.set(slot, kept.time());
    }
    if (weights != null) {
      weights.set(slot, Double.doubleToRawLongBits(kept.weight()));
    }
    if (flows != null && flow != null) {
      kept.flow(flow);
      for (int word = 0; word < Flow.WORDS; word++) {
        flows.set(slot * Flow.WORDS + word, flow.word(word));
      }
    }
    if (records != null) {
      records.put(slot, kept);
    }
  }

  @Override
  public void empty(int slot) {
    if (records != null) {
      records.remove(slot);
    }
  }

  void copy(int slot, Items items, int item, boolean signed, Timeline timeline) {
    long word = values.get(slot);
    int unused = Long.SIZE - values.width();
    long whole = signed ? word << unused >> unused : word;
    items.set(Field.VALUE, item, unused == 0 ? word : Double.doubleToLongBits((double) whole));
    long stamp = times == null ? Event.NO_TIME : times.get(slot);
    long time = stamp == Event.NO_TIME ? stamp : timeline.settle(stamp);
    if (time != Event.NO_TIME) {
      items.set(Field.TIME, item, time);
      items.set(Field.ZONED, item, timeline.zoned() ? 1 : 0);
    }
    if (weights != null) {
      items.set(Field.WEIGHT, item, weights.get(slot));
    }
    for (int i = 0; flows != null && i < Flow.WORDS; i++) {
      items.set(Field.FLOW.get(i), item, flows.get(slot * Flow.WORDS + i));
    }
    if (records != null) {
      items.setRecord(item, records.get(slot));
    }
  }

  void reset() {
    event = null;
    if (times != null) {
      times.reset();
    }
    if (records != null) {
      records.clear();
    }
  }

  @Override
  public long stateBits() {
    long bits = flow == null ? 0 : Flow.WORDS * Long.SIZE;
    for (Resumable column : present()) {
      bits += column.stateBits();
    }
    return bits;
  }

  @Override
  public int savedBytes() {
    int bytes = 0;
    for (Resumable column : present()) {
      bytes = Math.addExact(bytes, column.savedBytes());
    }
    return bytes;
  }

  @Override
  public void save(ByteBuffer out) {
    for (Resumable column : present()) {
      column.save(out);
    }
  }

  @Override
  public void restore(ByteBuffer in) {
    for (Resumable column : present()) {
      column.restore(in);
    }
  }

  private List<Resumable> present() {
    List<Resumable> present = new ArrayList<>();
    for (Resumable column : new Resumable[] {values, times, weights, flows, records}) {
      if (column != null) {
        present.add(column);
      }
    }
    return present;
  }
}
