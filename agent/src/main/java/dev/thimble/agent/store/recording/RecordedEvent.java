package dev.thimble.agent.store.recording;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.Flow;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.stream.SamplerKind;

/** The view of an event in a recording. A packet has its length, but not its bytes. */
final class RecordedEvent implements Event {
  private static final int LONGEST_RECORD = 33 << 20;

  private final String file;
  private final long[] flowWords = new long[Flow.WORDS];
  private long number;
  private double value;
  private boolean exact;
  private long wholeValue;
  private long time;
  private boolean timed;
  private double weight;
  private long amount;
  private int recordLength;

  RecordedEvent(String file) {
    this.file = file;
  }

  void read(ByteReader in, boolean whole, SampleSpec spec, EventShape shape) {
    number++;
    exact = whole;
    wholeValue = whole ? in.signed() : in.word();
    value = whole ? (double) wholeValue : Double.longBitsToDouble(wholeValue);
    timed = shape.timed();
    time += timed ? in.signed() : 0;
    amount = 1;
    weight = 1;
    if (spec.weighted() && spec.kind().weights() == SamplerKind.Weights.WHOLE) {
      amount = in.count(Long.MAX_VALUE);
      weight = (double) amount;
    } else if (spec.weighted()) {
      weight = Double.longBitsToDouble(in.word());
    } else if (!spec.kind().hasSlots()) {
      amount = in.signed();
    }
    for (int i = 0; shape.kind().hasFlow() && i < Flow.WORDS; i++) {
      flowWords[i] = in.count();
    }
    recordLength = spec.needsRecordLengths() ? (int) in.count(LONGEST_RECORD) : 0;
    if (!Double.isFinite(value) || !Double.isFinite(weight) || weight < 0) {
      throw new IllegalArgumentException("a value or a weight is out of range");
    }
  }

  @Override
  public double value() {
    return value;
  }

  @Override
  public boolean isWhole() {
    return exact || Event.super.isWhole();
  }

  @Override
  public long wholeValue() {
    return exact ? wholeValue : (long) value;
  }

  @Override
  public long time() {
    return timed ? time : NO_TIME;
  }

  @Override
  public double weight() {
    return weight;
  }

  @Override
  public long wholeWeight() {
    return amount;
  }

  @Override
  public long change() {
    return amount;
  }

  @Override
  public void flow(Flow into) {
    for (int i = 0; i < Flow.WORDS; i++) {
      into.setWord(i, flowWords[i]);
    }
  }

  @Override
  public int recordLength() {
    return recordLength;
  }

  @Override
  public String place() {
    return file + ": event " + number;
  }
}
