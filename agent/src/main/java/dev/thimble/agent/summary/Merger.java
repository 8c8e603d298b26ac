package dev.thimble.agent.summary;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.support.InputException;
import dev.thimble.core.random.BitSource;
import java.math.BigDecimal;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Folds windows into one exact sample of all their events, as if those had been one stream in the
 * order given. The windows must be disjoint, and drawn with independent bits. The result can be
 * merged again, in any tree. It holds one sample, however many it is given. Not thread-safe.
 */
public final class Merger {
  /** As a size: as many items as is fair, up to 1,024 or the size of the largest input. */
  public static final int ANY_SIZE = 0;

  private static final int USUAL_SIZE = 1024;

  private final boolean sized;
  private final BitSource bits;
  private int size;
  private @Nullable Summary merged;

  /** Keeps at most {@code size} items. {@code bits} must be unrelated to those of the windows. */
  public Merger(int size, BitSource bits) {
    sized = size != ANY_SIZE;
    this.size = sized ? size : USUAL_SIZE;
    this.bits = bits;
  }

  /** Adds a window. One that cannot join fairly is an InputException that starts with its place. */
  public void add(Summary window, String place) {
    size = sized ? size : Math.max(size, window.items().size());
    try {
      merged = merged == null ? window : join(merged, window);
    } catch (IncompatibleSamples e) {
      throw new InputException(
          place + ": cannot be merged with the windows before it: " + e.getMessage(), e);
    }
  }

  /** The sample so far, with no id. At least one window must have been added. */
  public Summary result() {
    Summary all = Objects.requireNonNull(merged, "no window was added");
    long before = bits.bitsDrawn();
    SampleMerge cut = SampleMerge.cut(all.design(), all.items(), size, bits);
    Tally spent = new Tally(0, 0, 0, bits.bitsDrawn() - before, 0, null, null);
    return new Summary(
        all.label().withId(null), cut.design(), add(all.tally(), spent, 0), cut.items());
  }

  private Summary join(Summary first, Summary second) {
    long before = bits.bitsDrawn();
    if (first.tally().seen() + second.tally().seen() < 0) {
      throw new IncompatibleSamples("together they pass 2^63 events");
    }
    Summary only = second.tally().seen() == 0 ? first : first.tally().seen() == 0 ? second : null;
    SampleMerge sample =
        only == null
            ? SampleMerge.of(first, second, size, bits)
            : new SampleMerge(only.design(), only.items());
    Tally tally = add(first.tally(), second.tally(), bits.bitsDrawn() - before);
    return new Summary(add(first.label(), second.label()), sample.design(), tally, sample.items());
  }

  private static Tally add(Tally first, Tally second, long moreBits) {
    return new Tally(
        first.seen() + second.seen(),
        sum(first.skipped(), second.skipped()),
        sum(first.dropped(), second.dropped()),
        sum(sum(first.randomBits(), second.randomBits()), moreBits),
        Math.max(first.stateBits(), second.stateBits()),
        extreme(first.min(), second.min(), -1),
        extreme(first.max(), second.max(), 1));
  }

  private static long sum(long first, long second) {
    return first + second < 0 ? Long.MAX_VALUE : first + second;
  }

  private static Label add(Label first, Label second) {
    boolean unknown = first.start() == Event.NO_TIME || second.start() == Event.NO_TIME;
    return Label.of(first.entropy().equals(second.entropy()) ? first.entropy() : "mixed", 0)
        .withNames(common(first.device(), second.device()), common(first.stream(), second.stream()))
        .withSpan(
            unknown ? Event.NO_TIME : Math.min(first.start(), second.start()),
            unknown ? Event.NO_TIME : Math.max(first.end(), second.end()),
            first.zoned() && second.zoned())
        .withPartial(first.partial() || second.partial());
  }

  private static @Nullable String common(@Nullable String first, @Nullable String second) {
    return Objects.equals(first, second) ? first : null;
  }

  private static @Nullable Number extreme(
      @Nullable Number first, @Nullable Number second, int sign) {
    if (first == null || second == null) {
      return first == null ? second : first;
    }
    return exact(first).compareTo(exact(second)) * sign >= 0 ? first : second;
  }

  private static BigDecimal exact(Number number) {
    return number instanceof Long whole
        ? BigDecimal.valueOf(whole)
        : new BigDecimal(number.doubleValue());
  }
}
