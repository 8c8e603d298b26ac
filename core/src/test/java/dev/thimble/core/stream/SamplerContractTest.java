package dev.thimble.core.stream;

import static dev.thimble.core.testing.ChiSquare.FALSE_ALARM;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.SeededBits;
import dev.thimble.core.testing.Allocations;
import dev.thimble.core.testing.ChiSquare;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What every sampler with slots must do. A new line in the catalog is tested here at once. */
class SamplerContractTest {
  static Stream<SamplerKind> all() {
    return Arrays.stream(SamplerKind.values()).filter(SamplerKind::hasSlots);
  }

  static Stream<SamplerKind> subsets() {
    return all().filter(kind -> !withReplacement(kind));
  }

  static Stream<SamplerKind> skipping() {
    return all().filter(kind -> kind != SamplerKind.RESERVOIR && kind != SamplerKind.HEAP);
  }

  @ParameterizedTest
  @MethodSource("all")
  void everyWholeSampleIsEquallyLikely(SamplerKind kind) {
    assertThat(Trials.wholeSamples(make(kind, 2), 6, withReplacement(kind)))
        .isGreaterThan(FALSE_ALARM);
  }

  @ParameterizedTest
  @MethodSource("all")
  void keepsEachOfTwoEventsHalfTheTime(SamplerKind kind) {
    assertThat(Trials.wholeSamples(make(kind, 1), 2, false)).isGreaterThan(FALSE_ALARM);
  }

  @ParameterizedTest
  @MethodSource("subsets")
  void theFirstEventAfterFillingIsKeptWithChanceKOverKPlusOne(SamplerKind kind) {
    assertThat(Trials.wholeSamples(make(kind, 4), 5, false)).isGreaterThan(FALSE_ALARM);
  }

  @ParameterizedTest
  @MethodSource("subsets")
  void keepsEveryEventWhileThereIsRoom(SamplerKind kind) {
    for (long events = 0; events <= 9; events++) {
      assertThat(Trials.sorted(Trials.window(make(kind, 9), events)))
          .isEqualTo(LongStream.range(0, events).boxed().toList());
    }
  }

  @Test
  void aSizeOfZeroIsRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> SamplerOptions.ofSize(0))
        .withMessage("the size must be from 1 to 10000000, not 0");
  }

  // 300 events pass frugal's change to skipping, and many changes of scale in the others.
  @ParameterizedTest
  @MethodSource("all")
  void everyPositionIsEquallyLikelyAcrossChangesOfPhase(SamplerKind kind) {
    Sampler sampler = make(kind, 2);
    long[] counts = new long[300];
    for (int trial = 0; trial < 3000; trial++) {
      Trials.bySlot(Trials.window(sampler, counts.length)).forEach(at -> counts[at.intValue()]++);
    }
    assertThat(ChiSquare.pValueUniform(counts)).isGreaterThan(FALSE_ALARM);
  }

  @ParameterizedTest
  @MethodSource("skipping")
  void isFairFarOutInBothHighAndLowDigits(SamplerKind kind) {
    for (long events : new long[] {3L << 30, 3L << 31, 1_000_000_000_000L}) {
      Sampler sampler = make(kind, 250);
      long[] high = new long[12];
      long[] low = new long[8];
      for (int trial = 0; trial < 4; trial++) {
        for (long position : Trials.bySlot(Trials.window(sampler, events))) {
          high[(int) (position * high.length / events)]++;
          low[(int) (position % low.length)]++;
        }
      }
      assertThat(sampler.seen()).isEqualTo(events);
      assertThat(ChiSquare.pValueUniform(high)).isGreaterThan(FALSE_ALARM);
      assertThat(ChiSquare.pValueUniform(low)).isGreaterThan(FALSE_ALARM);
    }
  }

  @ParameterizedTest
  @MethodSource("skipping")
  void reachesTheLongestWindow(SamplerKind kind) {
    Sampler sampler = Trials.window(make(kind, 40), SamplerOptions.MAX_EVENTS);
    assertThat(Trials.sorted(sampler))
        .hasSize(40)
        .doesNotHaveDuplicates()
        .anyMatch(position -> position < SamplerOptions.MAX_EVENTS / 2)
        .anyMatch(position -> position > SamplerOptions.MAX_EVENTS / 2);
    assertThatIllegalStateException().isThrownBy(() -> sampler.offer(Slots.NONE));
  }

  @ParameterizedTest
  @MethodSource("all")
  void aWindowIsFairAndIndependentOfTheOneBefore(SamplerKind kind) {
    Sampler sampler = make(kind, 1);
    Map<List<Object>, Long> pairs =
        Trials.tally(
            5000,
            () ->
                List.of(
                    Trials.bySlot(Trials.window(sampler, 4)),
                    Trials.bySlot(Trials.window(sampler, 3))));
    assertThat(ChiSquare.pValueUniform(pairs, 12)).isGreaterThan(FALSE_ALARM);
  }

  @ParameterizedTest
  @MethodSource("all")
  void streamsOfOneSeedAreIndependent(SamplerKind kind) {
    long[] seed = {0};
    Map<List<List<Long>>, Long> pairs =
        Trials.tally(
            2000,
            () -> {
              seed[0]++;
              return Stream.of(0, 1)
                  .map(stream -> kind.create(options(1), new SeededBits(seed[0], stream)))
                  .map(sampler -> Trials.bySlot(Trials.window(sampler, 3)))
                  .toList();
            });
    assertThat(ChiSquare.pValueUniform(pairs, 9)).isGreaterThan(FALSE_ALARM);
  }

  @ParameterizedTest
  @MethodSource("all")
  void aResetDrawsNothingAndLeavesANewSampler(SamplerKind kind) {
    SeededBits bits = new SeededBits(1);
    Sampler used = kind.create(options(5).withLast(70), bits);
    assertThat(bits.bitsDrawn()).isZero();
    used.offerAll(1000, Slots.NONE);
    SeededBits sameBits = new SeededBits(0);
    sameBits.restore(Trials.saved(bits));
    used.reset();
    assertThat(used.seen()).isZero();
    assertThat(Trials.bySlot(used)).isEmpty();
    assertThat(bits.bitsDrawn()).isEqualTo(sameBits.bitsDrawn());
    Sampler fresh = kind.create(options(5).withLast(70), sameBits);
    used.offerAll(900, Slots.NONE);
    fresh.offerAll(900, Slots.NONE);
    assertThat(Trials.bySlot(used)).isEqualTo(Trials.bySlot(fresh));
  }

  @ParameterizedTest
  @MethodSource("all")
  void skippingEqualsSteppingAndSlotsHoldTheirPositions(SamplerKind kind) {
    for (int size : new int[] {1, 7, 100}) {
      SamplerOptions options = options(size).withLast(9001).withEpsilon(0.5);
      BitSource steppedBits = new SeededBits(size);
      BitSource skippedBits = new SeededBits(size);
      Sampler stepped = kind.create(options, steppedBits);
      Sampler skipped = kind.create(options, skippedBits);
      long[] stored = new long[stepped.slotCount()];
      Slots slots = slot -> stored[slot] = stepped.seen() - 1;
      for (long events = 1; events < 30_000; events += events / 2 + 1) {
        while (stepped.seen() < events) {
          stepped.offer(slots);
        }
        skipped.skip(Math.min(skipped.skippable(), events - skipped.seen()) / 2);
        skipped.offerAll(events - skipped.seen(), Slots.NONE);
        int[] chosen = new int[size];
        List<Long> held =
            Arrays.stream(chosen, 0, stepped.select(chosen))
                .sorted()
                .mapToObj(slot -> stored[slot])
                .toList();
        assertEquals(held, Trials.bySlot(skipped));
        assertEquals(steppedBits.bitsDrawn(), skippedBits.bitsDrawn());
      }
    }
  }

  @ParameterizedTest
  @MethodSource("all")
  void restoringAtAnyPointEqualsAnUnbrokenRun(SamplerKind kind) {
    SamplerOptions options = options(3).withLast(250).withEpsilon(0.5);
    BitSource unbrokenBits = new SeededBits(2);
    BitSource bits = new SeededBits(2);
    Sampler unbroken = kind.create(options, unbrokenBits);
    Sampler resumed = kind.create(options, bits);
    for (int step = 0; step < 620; step++) {
      ByteBuffer saved = Trials.saved(resumed);
      resumed = kind.create(options, bits);
      resumed.restore(saved);
      assertThat(saved.hasRemaining()).isFalse();
      long events = step < 600 ? 1 : 1000;
      resumed.offerAll(events, Slots.NONE);
      unbroken.offerAll(events, Slots.NONE);
      assertEquals(Trials.bySlot(unbroken), Trials.bySlot(resumed));
      assertEquals(unbrokenBits.bitsDrawn(), bits.bitsDrawn());
    }
  }

  @ParameterizedTest
  @MethodSource("all")
  void refusesAStateThatIsForeignCutShortOrNoise(SamplerKind kind) {
    ByteBuffer saved = Trials.saved(Trials.window(make(kind, 5), 100));
    assertThatIllegalArgumentException().isThrownBy(() -> make(kind, 6).restore(saved.duplicate()));
    assertThatThrownBy(() -> make(kind, 5).restore(saved.duplicate().limit(saved.limit() - 1)))
        .isInstanceOf(BufferUnderflowException.class);
    Arrays.fill(saved.array(), Integer.BYTES + Long.BYTES, saved.limit(), (byte) -1);
    assertThatIllegalArgumentException().isThrownBy(() -> make(kind, 5).restore(saved));
  }

  @ParameterizedTest
  @MethodSource("all")
  void takesExactlyItsMostEventsAndIsFairUpToThem(SamplerKind kind) {
    for (int most : new int[] {1, 2, 8, 9}) {
      Sampler sampler = kind.create(options(1).withMaxEvents(most), new SeededBits(3));
      Map<List<Long>, Long> tally =
          Trials.tally(1000, () -> Trials.bySlot(Trials.window(sampler, most)));
      assertThat(tally).hasSize(most);
      assertThat(most == 1 || ChiSquare.pValueUniform(tally, most) > FALSE_ALARM).isTrue();
      assertThatIllegalStateException()
          .isThrownBy(() -> sampler.offer(Slots.NONE))
          .withMessage("a window holds at most " + most + " events");
      assertThat(sampler.seen()).isEqualTo(most);
    }
    Sampler narrow = kind.create(options(1000).withMaxEvents(4096), new SeededBits(3));
    assertThat(make(kind, 1000).stateBits() - narrow.stateBits()).isGreaterThan(1000 * 49);
  }

  @ParameterizedTest
  @MethodSource("all")
  void declaresItsFootprint(SamplerKind kind) {
    for (int size : new int[] {1, 64, 5000}) {
      for (long most : new long[] {3600, SamplerOptions.MAX_EVENTS}) {
        BitSource bits = new SeededBits(4);
        SamplerOptions options = options(size).withMaxEvents(most).withMaxTotalWeight(most);
        Trials.assertHonestFootprint(Trials.window(kind.create(options, bits), 3600), bits);
      }
    }
  }

  @ParameterizedTest
  @MethodSource("all")
  void allocatesNothingAfterItsConstructor(SamplerKind kind) {
    Sampler sampler = kind.create(options(16).withLast(30_000), new SeededBits(5));
    int[] chosen = new int[16];
    Runnable window =
        () -> {
          sampler.reset();
          for (int event = 0; event < 100_000; event++) {
            sampler.offer(Slots.NONE);
          }
          sampler.select(chosen);
        };
    assertThat(Allocations.inSteadyState(window)).isZero();
  }

  @ParameterizedTest
  @MethodSource("all")
  void takesTheWeightsThatTheCatalogSays(SamplerKind kind) {
    Sampler sampler = make(kind, 1);
    assertEquals(kind.weights() == SamplerKind.Weights.WHOLE, sampler instanceof WholeWeighted);
    assertEquals(kind.weights() == SamplerKind.Weights.REAL, sampler instanceof RealWeighted);
    assertEquals(kind, SamplerKind.named(kind.label()));
  }

  private static boolean withReplacement(SamplerKind kind) {
    return kind.guarantee() == Guarantee.INDEPENDENT_DRAWS;
  }

  // So small an epsilon that chop answers in every trial.
  private static SamplerOptions options(int size) {
    return SamplerOptions.ofSize(size).withEpsilon(1e-15);
  }

  private static Sampler make(SamplerKind kind, int size) {
    return kind.create(options(size), new SeededBits(1, kind.label().hashCode()));
  }
}
