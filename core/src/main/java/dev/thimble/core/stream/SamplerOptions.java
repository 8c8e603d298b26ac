package dev.thimble.core.stream;

/** A sampler's parameters. Immutable; a sampler ignores those that do not concern it. */
public final class SamplerOptions {
  /** The largest sample. */
  public static final int MAX_SIZE = 10_000_000;

  /** The most events, and the greatest total of whole weights, in one window. */
  public static final long MAX_EVENTS = 1L << 62;

  /** The chance of no answer, unless another is chosen. */
  public static final double DEFAULT_EPSILON = 0.001;

  /** The smallest chance of no answer that can be asked for. */
  public static final double MIN_EPSILON = 1e-18;

  private final int size;
  private final long maxEvents;
  private final double epsilon;
  private final long last;
  private final long maxTotalWeight;

  private SamplerOptions(int size, long maxEvents, double epsilon, long last, long maxTotalWeight) {
    this.size = size;
    this.maxEvents = maxEvents;
    this.epsilon = epsilon;
    this.last = last;
    this.maxTotalWeight = maxTotalWeight;
  }

  /** A sample of {@code size} items, 1 to {@link #MAX_SIZE}. */
  public static SamplerOptions ofSize(int size) {
    requireWithin("the size", size, MAX_SIZE);
    return new SamplerOptions(size, MAX_EVENTS, DEFAULT_EPSILON, MAX_EVENTS, MAX_EVENTS);
  }

  /** Packs positions to the width that this many events need; one more event is an error. */
  public SamplerOptions withMaxEvents(long events) {
    requireWithin("the most events", events, MAX_EVENTS);
    return new SamplerOptions(size, events, epsilon, last, maxTotalWeight);
  }

  /** Sets the greatest chance that a draw of {@code chop} or {@code distinct} has no answer. */
  public SamplerOptions withEpsilon(double chance) {
    if (!(chance >= MIN_EPSILON && chance < 1)) {
      throw new IllegalArgumentException(
          "epsilon must be at least " + MIN_EPSILON + " and below 1, not " + chance);
    }
    return new SamplerOptions(size, maxEvents, chance, last, maxTotalWeight);
  }

  /** Sets the number of recent events that {@code sliding} samples from. */
  public SamplerOptions withLast(long events) {
    requireWithin("the number of recent events", events, MAX_EVENTS);
    return new SamplerOptions(size, maxEvents, epsilon, events, maxTotalWeight);
  }

  /**
   * Packs the state of {@code chop} and {@code chop-exact} to the width that this total weight
   * needs; more is an error. For events without weights, give the most events.
   */
  public SamplerOptions withMaxTotalWeight(long total) {
    requireWithin("the greatest total weight", total, MAX_EVENTS);
    return new SamplerOptions(size, maxEvents, epsilon, last, total);
  }

  /** The number of items to keep. */
  public int size() {
    return size;
  }

  /** The most events in one window. */
  public long maxEvents() {
    return maxEvents;
  }

  /** The greatest chance of no answer. */
  public double epsilon() {
    return epsilon;
  }

  /** The number of recent events that {@code sliding} samples from. */
  public long last() {
    return last;
  }

  /** The greatest total of whole weights in one window. */
  public long maxTotalWeight() {
    return maxTotalWeight;
  }

  private static void requireWithin(String what, long value, long max) {
    if (value < 1 || value > max) {
      throw new IllegalArgumentException(what + " must be from 1 to " + max + ", not " + value);
    }
  }
}
