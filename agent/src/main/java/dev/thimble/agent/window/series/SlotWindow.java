package dev.thimble.agent.window.series;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.item.Field;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.item.Subject;
import dev.thimble.agent.item.slots.SlotColumns;
import dev.thimble.agent.statistic.Stats;
import dev.thimble.agent.summary.Design;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.Tally;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.stream.RealWeighted;
import dev.thimble.core.stream.Sampler;
import dev.thimble.core.stream.SamplerKind;
import dev.thimble.core.stream.WholeWeighted;
import java.nio.ByteBuffer;

/** The window of any sampler that keeps events in slots. */
final class SlotWindow implements Window {
  private final SamplerKind kind;

  private final BitSource bits;
  private final Sampler sampler;
  private final SlotColumns columns;
  private final boolean weighted;
  private final boolean plain;
  private long bitsBefore;
  private double min = Double.POSITIVE_INFINITY;
  private double max = Double.NEGATIVE_INFINITY;

  SlotWindow(SampleSpec spec, EventShape shape, BitSource bits) {
    kind = spec.kind();
    // Refuses settings that do not fit such events.
    spec.subject(shape);
    this.bits = bits;
    sampler = kind.create(spec.options(), bits);
    columns = new SlotColumns(spec.slotLayout(shape), sampler.slotCount());
    weighted = spec.weighted();
    plain = !weighted && !columns.isPacked();
    bitsBefore = bits.bitsDrawn();
  }

  @Override
  public boolean offer(Event event) {
    double value = event.value();
    if (!(plain && sampler.skipIfIgnored())) {
      decide(event, value);
    }
    if (value < min) {
      min = value;
    }
    if (value > max) {
      max = value;
    }
    return true;
  }

  private void decide(Event event, double value) {
    columns.setCurrent(event, value < min ? value : min, value > max ? value : max);
    try {
      if (weighted && sampler instanceof WholeWeighted whole) {
        whole.offer(event.wholeWeight(), columns);
      } else if (weighted && sampler instanceof RealWeighted real) {
        real.offer(event.weight(), columns);
      } else {
        sampler.offer(columns);
      }
    } catch (IllegalStateException e) {
      throw new InputException(event.place() + ": " + e.getMessage(), e);
    }
  }

  @Override
  public long skippable() {
    return weighted ? 0 : sampler.skippable();
  }

  @Override
  public void skip(long events, double least, double greatest) {
    if (weighted && events != 0) {
      throw new IllegalArgumentException("a weighted window must see every event");
    }
    sampler.skip(events);
    min = least < min ? least : min;
    max = greatest > max ? greatest : max;
  }

  @Override
  public long seen() {
    return sampler.seen();
  }

  @Override
  public Summary close(Timeline timeline, Label label) {
    Items items = selectItems(timeline);
    long seen = sampler.seen();
    long drawn = bits.bitsDrawn() - bitsBefore;
    Tally tally =
        Tally.of(seen, drawn, stateBits(), seen == 0 ? null : min, seen == 0 ? null : max);
    Summary summary = new Summary(label, design(items.size()), tally, Stats.NONE, items);
    sampler.reset();
    columns.reset();
    bitsBefore = bits.bitsDrawn();
    min = Double.POSITIVE_INFINITY;
    max = Double.NEGATIVE_INFINITY;
    return summary;
  }

  private Items selectItems(Timeline timeline) {
    int[] slots = new int[sampler.size()];
    Items items = new Items(sampler.select(slots));
    long[] positions = new long[items.size()];
    for (int i = 0; i < positions.length; i++) {
      positions[i] = sampler.position(slots[i]);
    }
    int item = 0;
    for (int i : Items.orderOf(positions)) {
      items.set(Field.INDEX, item, positions[i]);
      if (sampler instanceof RealWeighted keys) {
        items.setReal(Field.LOG_KEY, item, keys.logKey(slots[i]));
      }
      columns.copy(slots[i], items, item++, min < 0, timeline);
    }
    return items;
  }

  private Design design(int size) {
    Subject subject = Subject.of(columns.kind());
    String valueName = columns.valueName();
    if (sampler instanceof RealWeighted keys) {
      double threshold = keys.logThreshold();
      long population = threshold == Double.POSITIVE_INFINITY ? size : Design.MORE;
      return new Design(kind, subject, valueName, population, threshold, null);
    }
    long population =
        sampler instanceof WholeWeighted whole ? whole.totalWeight() : sampler.population();
    return new Design(kind, subject, valueName, population);
  }

  @Override
  public long stateBits() {
    return sampler.stateBits() + columns.stateBits() + 3 * Long.SIZE + 2 * Byte.SIZE;
  }

  @Override
  public int savedBytes() {
    return 3 * Long.BYTES + sampler.savedBytes() + columns.savedBytes();
  }

  @Override
  public void save(ByteBuffer out) {
    out.putLong(bits.bitsDrawn() - bitsBefore).putDouble(min).putDouble(max);
    sampler.save(out);
    columns.save(out);
  }

  /** A source that is restored too must be restored first. */
  @Override
  public void restore(ByteBuffer in) {
    bitsBefore = bits.bitsDrawn() - in.getLong();
    min = in.getDouble();
    max = in.getDouble();
    sampler.restore(in);
    columns.restore(in);
  }
}
