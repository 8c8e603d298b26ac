package dev.thimble.sim.replay;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.Flow;
import dev.thimble.agent.event.anonymous.AddressKey;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.core.stream.SamplerKind;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The view of one event of a series. It has only the fields that some sampler needs. */
final class ParsedEvent implements Event {
  private final Layout layout;
  private final LongFile.Cursor cursor;
  private int offset;

  /** Where each field stands in a record, after the value; 0 for one that is left out. */
  record Layout(int id, int time, int weight, int wholeWeight, int change, int flow, int width) {
    /** The fields that these plans need; they all read the trace alike. */
    static Layout of(List<Plan> plans, EventShape shape, boolean wantsTimes) {
      List<SampleSpec> specs = plans.stream().map(Plan::spec).toList();
      boolean distinct = !specs.get(0).kind().hasSlots();
      boolean weighted = specs.get(0).weighted();
      boolean asked = specs.stream().map(SampleSpec::questions).anyMatch(q -> q.needFlow());
      boolean[] present = {
        distinct,
        shape.timed() && (wantsTimes || specs.stream().anyMatch(SampleSpec::needsTimes)),
        weighted,
        weighted && specs.stream().anyMatch(s -> s.kind().weights() == SamplerKind.Weights.WHOLE),
        plans.get(0).input().change() != null,
        shape.kind().hasFlow() && (distinct || asked)
      };
      int[] at = new int[present.length];
      int width = 1;
      for (int field = 0; field < at.length; field++) {
        at[field] = present[field] ? width++ : 0;
      }
      width += at[5] > 0 ? Flow.WORDS - 1 : 0;
      return new Layout(at[0], at[1], at[2], at[3], at[4], at[5], width);
    }

    /**
     * Appends the event; its weight is asked for as a whole number only if {@code whole}. With a
     * key its addresses are replaced here, so that the truth and the samples name the same ones.
     */
    void write(
        Event event, boolean whole, @Nullable AddressKey secret, Flow scratch, LongFile out) {
      out.addReal(event.value());
      if (id > 0) {
        out.add(event.wholeValue());
      }
      if (time > 0) {
        out.add(event.time());
      }
      if (weight > 0) {
        out.addReal(event.weight());
      }
      if (wholeWeight > 0) {
        out.add(whole ? event.wholeWeight() : 0);
      }
      if (change > 0) {
        out.add(event.change());
      }
      if (flow > 0) {
        event.flow(scratch);
        if (secret != null) {
          secret.replaceIn(scratch);
        }
        for (int word = 0; word < Flow.WORDS; word++) {
          out.add(scratch.word(word));
        }
      }
    }
  }

  ParsedEvent(Layout layout, LongFile.Cursor cursor) {
    this.layout = layout;
    this.cursor = cursor;
  }

  /** Takes the next block of up to {@code most} events in hand, and returns how many it has. */
  int nextBlock(long most) {
    return cursor.next(most);
  }

  /** Stands on an event of the block in hand. */
  ParsedEvent moveTo(int index) {
    offset = index * layout.width();
    return this;
  }

  @Override
  public double value() {
    return cursor.real(offset);
  }

  @Override
  public boolean isWhole() {
    return layout.id() > 0 || Event.super.isWhole();
  }

  @Override
  public long wholeValue() {
    return field(layout.id(), (long) value());
  }

  @Override
  public long time() {
    return field(layout.time(), NO_TIME);
  }

  @Override
  public double weight() {
    return layout.weight() > 0 ? cursor.real(offset + layout.weight()) : 1;
  }

  @Override
  public long wholeWeight() {
    return field(layout.wholeWeight(), 1);
  }

  @Override
  public long change() {
    return field(layout.change(), 1);
  }

  @Override
  public void flow(Flow into) {
    for (int word = 0; word < Flow.WORDS; word++) {
      into.setWord(word, layout.flow() > 0 ? cursor.word(offset + layout.flow() + word) : 0);
    }
  }

  @Override
  public String place() {
    return "the replayed trace";
  }

  private long field(int at, long absent) {
    return at > 0 ? cursor.word(offset + at) : absent;
  }
}
