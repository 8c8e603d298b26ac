package dev.thimble.agent.item.slots;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.event.Flow;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.item.Field;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.support.Formatting;
import dev.thimble.agent.support.InputException;
import dev.thimble.core.bits.PackedArray;
import dev.thimble.core.bits.Resumable;
import dev.thimble.core.stream.Slots;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The slots' payload, in packed columns. Only those that the events need exist. */
public final class SlotColumns implements Slots, Resumable {
  private final PackedArray values;
  private final @Nullable TimeColumn times;
  private final @Nullable ExtraColumns extras;
  private final String valueName;
  private @Nullable Event event;

  public SlotColumns(SlotLayout layout, int slots) {
    values = new PackedArray(slots, layout.valueBits());
    times =
        layout.shape().timed() && layout.timeBits() > 0
            ? new TimeColumn(slots, layout.timeBits())
            : null;
    extras = ExtraColumns.of(layout, slots);
    valueName = layout.shape().valueName();
  }

  /** Whether some event might not fit. */
  public boolean isPacked() {
    return values.width() < Long.SIZE || (times != null && times.isPacked());
  }

  /**
   * Takes the event that the sampler is about to decide. Every event must fit, kept or not, so that
   * whether a run fails never depends on chance.
   */
  public void setCurrent(Event next, double min, double max) {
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
              + Formatting.number(next.value())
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
    if (extras != null) {
      extras.fill(slot, kept);
    }
  }

  @Override
  public void empty(int slot) {
    if (extras != null) {
      extras.empty(slot);
    }
  }

  public void copy(int slot, Items items, int item, boolean signed, Timeline timeline) {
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
    if (extras != null) {
      extras.copy(slot, items, item);
    }
  }

  public void reset() {
    event = null;
    if (times != null) {
      times.reset();
    }
    if (extras != null) {
      extras.reset();
    }
  }

  @Override
  public long stateBits() {
    long bits = kind().hasFlow() ? Flow.WORDS * Long.SIZE : 0;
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
    present.add(values);
    if (times != null) {
      present.add(times);
    }
    if (extras != null) {
      extras.listInto(present);
    }
    return present;
  }

  /** The name of the values. */
  public String valueName() {
    return valueName;
  }

  /** What the events are. */
  public EventKind kind() {
    return extras == null ? EventKind.READINGS : extras.kind;
  }
}
