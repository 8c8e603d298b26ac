package dev.thimble.agent.window;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.Flow;
import dev.thimble.agent.event.anonymous.AddressKey;
import dev.thimble.agent.item.Attach;
import dev.thimble.agent.item.Field;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.item.slots.SlotColumns;
import dev.thimble.agent.statistic.alarm.AlarmEvent;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.window.clock.WindowClock;
import dev.thimble.agent.window.spec.AlarmRule;
import dev.thimble.agent.window.spec.SampleSpec;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Watches a stream's records for one that raises an alarm. Allocates only when one does. */
final class Alarms {
  private final AlarmRule.Check[] checks;
  private final SampleSpec spec;
  private final EventShape shape;
  private final long holdoff;
  private final Flow flow = new Flow();
  // The current record's value in each column, or NaN.
  private final double[] values;
  private @Nullable String raised;
  private @Nullable AlarmEvent event;

  private Alarms(List<AlarmRule.Check> checks, SampleSpec spec, EventShape shape) {
    this.checks = checks.toArray(new AlarmRule.Check[0]);
    this.spec = spec;
    this.shape = shape;
    holdoff = spec.settings().get(AlarmRule.HOLDOFF, AlarmRule.DEFAULT_HOLDOFF);
    values = new double[shape.columns().size()];
    Arrays.fill(values, Double.NaN);
  }

  /** Null if the stream has none. */
  static @Nullable Alarms of(SampleSpec spec, EventShape shape) {
    return spec.settings().has(AlarmRule.ALARM)
        ? new Alarms(spec.alarms(shape), spec, shape)
        : null;
  }

  /** Notes the value that a series took from the current record. */
  void took(int column, double value) {
    values[column] = value;
  }

  /** Tests the current record, once all its columns were offered. */
  void test(EventReader reader, KeyTable.Entry entry, WindowClock clock) {
    reader.flow(flow);
    for (AlarmRule.Check check : checks) {
      int column = raised == null ? check.match(values, reader.weight(), flow) : -1;
      long now = column < 0 ? Event.NO_TIME : clock.now(reader);
      if (column >= 0
          && (now == Event.NO_TIME
              || entry.alarmedAt == Event.NO_TIME
              || Math.abs(now - entry.alarmedAt) >= holdoff)) {
        entry.alarmedAt = now;
        raised = check.text();
        event = eventOf(reader, entry, column);
        clock.endAt(now);
      }
    }
    Arrays.fill(values, Double.NaN);
  }

  /** Whether the window must end now. */
  boolean isRaised() {
    return raised != null;
  }

  /** A result of the window, with its alarm if it has one. */
  Summary mark(Summary result) {
    return result
        .withLabel(result.label().with(Label.Tag.ALARM, raised))
        .withStats(result.stats().with(event));
  }

  void reset() {
    raised = null;
    event = null;
  }

  private AlarmEvent eventOf(EventReader reader, KeyTable.Entry entry, int column) {
    reader.select(column);
    int room = spec.settings().has(Attach.SETTING) ? Math.max(1, reader.recordLength()) : 0;
    SlotColumns slot = new SlotColumns(spec.slotLayout(shape.ofColumn(column)).unpacked(room), 1);
    slot.setCurrent(
        new ConvertedEvent().of(reader, values[column]), values[column], values[column]);
    slot.fill(0);
    Items item = new Items(1);
    item.set(Field.INDEX, 0, Objects.requireNonNull(entry.series[column]).seen() - 1);
    slot.copy(0, item, 0, false, reader.timeline());
    AlarmEvent found =
        new AlarmEvent(
            item,
            values.length > 1 ? shape.columns().get(column) : null,
            spec.maxKeys() > 0
                ? Label.of("", 0).with(Label.Tag.KEY, entry.text()).keyText()
                : null);
    AddressKey secret = spec.questions().addressKey();
    return secret == null ? found : found.anonymized(secret);
  }
}
