package dev.thimble.agent.window.series;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.Flow;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.item.Subject;
import dev.thimble.agent.statistic.Stats;
import dev.thimble.agent.summary.Design;
import dev.thimble.agent.summary.DistinctItems;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.Tally;
import dev.thimble.agent.support.Formatting;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.stream.DistinctSampler;
import java.nio.ByteBuffer;
import java.util.Locale;

/** The window of the distinct sampler, whose keys are integers, addresses or flows. */
final class DistinctWindow implements Window {
  private final Subject subject;
  private final String valueName;
  private final BitSource bits;
  private final DistinctSampler sampler;
  private final Flow flow = new Flow();
  private final long[] key;
  private final boolean sharesHashes;
  private long bitsBefore;
  // Skipped packets that a checkpoint left here. The series counts all later ones.
  private long notIp;
  private long min = Long.MAX_VALUE;
  private long max = Long.MIN_VALUE;

  DistinctWindow(SampleSpec spec, EventShape shape, BitSource bits) {
    subject = spec.subject(shape);
    valueName = subject.isNumeric() ? shape.valueName() : subject.name().toLowerCase(Locale.ROOT);
    this.bits = bits;
    Long hashSeed = spec.hashSeed();
    sampler =
        hashSeed == null
            ? new DistinctSampler(spec.options(), subject.keyWords(), bits)
            : DistinctSampler.withHashSeed(spec.options(), subject.keyWords(), hashSeed);
    sharesHashes = hashSeed != null;
    key = new long[subject.keyWords()];
    bitsBefore = bits.bitsDrawn();
  }

  @Override
  public boolean offer(Event event) {
    if (!subject.isNumeric()) {
      event.flow(flow);
      if (flow.ipVersion() == 0) {
        return false;
      }
      DistinctItems.keyOf(flow, subject, key);
    } else if (event.isWhole()) {
      key[0] = event.wholeValue();
    } else {
      String value = Formatting.number(event.value());
      throw new InputException(
          event.place()
              + ": distinct takes whole numbers of 64 bits, and "
              + value
              + " is not one");
    }
    try {
      sampler.update(key, event.change());
    } catch (IllegalStateException e) {
      throw new InputException(event.place() + ": " + e.getMessage(), e);
    }
    min = Math.min(min, key[0]);
    max = Math.max(max, key[0]);
    return true;
  }

  @Override
  public long seen() {
    return sampler.seen();
  }

  @Override
  public Summary close(Timeline timeline, Label label) {
    Items items = DistinctItems.select(sampler, subject);
    Design design = DistinctItems.design(sampler, subject, valueName, items, sharesHashes);
    boolean ranged = subject.isNumeric() && seen() > 0;
    long drawn = bits.bitsDrawn() - bitsBefore;
    Tally tally =
        Tally.of(seen(), drawn, stateBits(), ranged ? min : null, ranged ? max : null)
            .plusLosses(notIp, 0);
    sampler.reset();
    bitsBefore = bits.bitsDrawn();
    notIp = 0;
    min = Long.MAX_VALUE;
    max = Long.MIN_VALUE;
    return new Summary(label, design, tally, Stats.NONE, items);
  }

  @Override
  public long stateBits() {
    return sampler.stateBits() + (4L + Flow.WORDS + key.length) * Long.SIZE + Byte.SIZE;
  }

  @Override
  public int savedBytes() {
    return 4 * Long.BYTES + sampler.savedBytes();
  }

  @Override
  public void save(ByteBuffer out) {
    sampler.save(
        out.putLong(bits.bitsDrawn() - bitsBefore).putLong(notIp).putLong(min).putLong(max));
  }

  @Override
  public void restore(ByteBuffer in) {
    bitsBefore = bits.bitsDrawn() - in.getLong();
    notIp = in.getLong();
    min = in.getLong();
    max = in.getLong();
    sampler.restore(in);
  }
}
