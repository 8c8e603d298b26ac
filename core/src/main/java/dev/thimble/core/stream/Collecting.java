package dev.thimble.core.stream;

import dev.thimble.core.random.BitSource;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Collector;

/** Collectors whose parts take turns at one bit source, so that no two get the same bits. */
final class Collecting {
  private Collecting() {}

  static <T, R> Collector<T, ?, R> into(
      BitSource bits, Function<BitSource, R> part, BiConsumer<R, T> offer, BiConsumer<R, R> merge) {
    Objects.requireNonNull(bits, "bits");
    return Collector.of(
        () -> part.apply(new SharedBits(bits)),
        offer,
        (first, second) -> {
          merge.accept(first, second);
          return first;
        },
        Collector.Characteristics.UNORDERED);
  }

  private static final class SharedBits extends BitSource {
    private final BitSource source;

    SharedBits(BitSource source) {
      this.source = source;
    }

    @Override
    protected void refill() {
      synchronized (source) {
        supply(source.nextBits(Long.SIZE), Long.SIZE);
      }
    }
  }
}
