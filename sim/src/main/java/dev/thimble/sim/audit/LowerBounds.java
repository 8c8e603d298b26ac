package dev.thimble.sim.audit;

import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.item.Subject;
import dev.thimble.agent.query.TalkerField;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.core.estimate.ErrorBounds;
import dev.thimble.core.stream.Guarantee;
import dev.thimble.core.stream.SamplerOptions;

/** The least that a sampler must draw and hold, whatever its method. */
public final class LowerBounds {
  private static final double LN_2 = StrictMath.log(2);

  /** A count with a standard error of ε needs about 1/ε² bits; here ε is 1.4%. */
  static final long DISTINCT_COUNT_BITS = 5102;

  private LowerBounds() {}

  /** To be exact on so many keys, a table must tell every set of them apart. */
  static long tableBits(TalkerField field, int counters) {
    int keyBits =
        switch (field) {
          case SRC, DST, HOST -> 128;
          case SRC_PORT, DST_PORT, PORT -> 16;
          case PROTO -> 8;
          case FLOW -> 296;
          case VALUE -> 64;
        };
    double keys = Math.min(counters, Math.pow(2, keyBits - 1.0));
    return (long) (keys * (keyBits - Math.log(keys) / Math.log(2)));
  }

  /**
   * The bits that tell apart the outcomes of a sample of {@code events} events that count alike.
   */
  public static double choiceBits(SampleSpec spec, long events) {
    long size = spec.options().size();
    long population = Math.min(events, spec.options().last());
    if (spec.kind().guarantee() == Guarantee.INDEPENDENT_DRAWS) {
      return ErrorBounds.subsetBits(population + size - 1, size);
    }
    return ErrorBounds.subsetBits(population, Math.min(size, population));
  }

  /** The bits of the answer itself: which events, and their fields at the declared widths. */
  public static long stateBits(SampleSpec spec, EventShape shape) {
    SamplerOptions options = spec.options();
    long items = Math.min(options.size(), Math.min(options.maxEvents(), options.last()));
    if (!spec.kind().hasSlots()) {
      // A set of keys: their order tells nothing.
      double bits = (double) items * keyBits(spec.subject(shape));
      for (long i = 2; i <= items; i++) {
        bits -= StrictMath.log((double) i) / LN_2;
      }
      return (long) Math.ceil(bits);
    }
    long fields = spec.valueBits();
    fields += shape.timed() ? spec.timeBits() : 0;
    fields += spec.weighted() ? Long.SIZE : 0;
    fields += shape.kind().hasFlow() ? keyBits(Subject.FLOW) : 0;
    return (long) Math.ceil(choiceBits(spec, options.maxEvents())) + items * fields;
  }

  // For IPv6: two addresses, two ports and a protocol.
  private static int keyBits(Subject subject) {
    return subject.isNumeric() ? Long.SIZE : subject.hasFlow() ? 2 * 128 + 2 * 16 + 8 : 128;
  }
}
