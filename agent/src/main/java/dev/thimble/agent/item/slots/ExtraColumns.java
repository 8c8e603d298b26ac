package dev.thimble.agent.item.slots;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.event.Flow;
import dev.thimble.agent.item.Field;
import dev.thimble.agent.item.Items;
import dev.thimble.core.bits.PackedArray;
import dev.thimble.core.bits.Resumable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The columns that plain readings do without: weights, flows and whole records. */
final class ExtraColumns {
  final EventKind kind;
  private final @Nullable PackedArray weights;
  private final @Nullable PackedArray flows;
  private final @Nullable Flow flow;
  private final @Nullable RecordArena records;
  private final @Nullable AttachedRecords attached;

  private ExtraColumns(SlotLayout layout, int slots) {
    kind = layout.shape().kind();
    weights = layout.weighted() ? new PackedArray(slots, Long.SIZE) : null;
    flows = kind.hasFlow() ? new PackedArray(slots * Flow.WORDS, Long.SIZE) : null;
    flow = kind.hasFlow() ? new Flow() : null;
    records = layout.keepsRecords() ? new RecordArena(slots) : null;
    attached =
        layout.attachBytes() > 0
            ? new AttachedRecords(layout.shape(), slots, layout.attachBytes())
            : null;
  }

  /** Null if such events need none of them. */
  static @Nullable ExtraColumns of(SlotLayout layout, int slots) {
    boolean needed =
        layout.weighted()
            || layout.shape().kind() != EventKind.READINGS
            || layout.keepsRecords()
            || layout.attachBytes() > 0;
    return needed ? new ExtraColumns(layout, slots) : null;
  }

  void fill(int slot, Event kept) {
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
    if (attached != null) {
      attached.put(slot, kept);
    }
  }

  void empty(int slot) {
    if (records != null) {
      records.remove(slot);
    }
    if (attached != null) {
      attached.remove(slot);
    }
  }

  void copy(int slot, Items items, int item) {
    if (weights != null) {
      items.set(Field.WEIGHT, item, weights.get(slot));
    }
    for (int i = 0; flows != null && i < Flow.WORDS; i++) {
      items.set(Field.FLOW.get(i), item, flows.get(slot * Flow.WORDS + i));
    }
    if (records != null) {
      items.setRecord(item, records.get(slot));
    }
    if (attached != null) {
      items.attach(item, attached.get(slot));
    }
  }

  void reset() {
    if (records != null) {
      records.clear();
    }
    if (attached != null) {
      attached.clear();
    }
  }

  /** Adds its columns in the order that they are saved in. */
  void listInto(List<Resumable> columns) {
    for (Resumable column : new Resumable[] {weights, flows, records, attached}) {
      if (column != null) {
        columns.add(column);
      }
    }
  }
}
