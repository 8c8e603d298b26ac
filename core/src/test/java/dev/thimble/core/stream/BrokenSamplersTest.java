package dev.thimble.core.stream;

import static dev.thimble.core.testing.ChiSquare.FALSE_ALARM;
import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.Draws;
import dev.thimble.core.random.SeededBits;
import dev.thimble.core.testing.BitStrings;
import java.nio.ByteBuffer;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Shows that the checks bite: each known fault fails the one that the real samplers pass. */
class BrokenSamplersTest {
  @Test
  void theChanceKOverTMinusOneIsRejected() {
    assertThat(Trials.wholeSamples(new OffByOne(1), 2, false)).isLessThan(FALSE_ALARM);
    assertThat(Trials.wholeSamples(new OffByOne(2), 6, false)).isLessThan(FALSE_ALARM);
  }

  @Test
  void figureTwoAsPrintedIsRejectedAndAsCorrectedIsNot() {
    BitStrings<Long> printed = Trials.everyString(7, bits -> figureTwo(bits, true));
    assertThat(printed.counts()).isEqualTo(Map.of(0L, 25L, 1L, 25L, 2L, 25L, 3L, 26L, 4L, 27L));
    assertThat(Trials.allowsExactShares(printed, 7, 1, 1, 1, 1, 1)).isFalse();
    BitStrings<Long> corrected = Trials.everyString(7, bits -> figureTwo(bits, false));
    assertThat(Trials.allowsExactShares(corrected, 7, 1, 1, 1, 1, 1)).isTrue();
  }

  @Test
  void vittersSkipAsPrintedIsRejected() {
    assertThat(Trials.wholeSamples(new PrintedVitter(new SeededBits(1)), 4, false))
        .isLessThan(FALSE_ALARM);
    BitStrings<Long> strings =
        Trials.everyString(18, bits -> Trials.window(new PrintedVitter(bits), 4));
    assertThat(Trials.allowsExactShares(strings, 18, 1, 1, 1, 1)).isFalse();
  }

  private static Sampler figureTwo(BitSource bits, boolean printed) {
    return Trials.window(new FigureTwo(bits, printed), 5);
  }

  /** Sets its state at position 0, and is never saved. */
  private abstract static class Specimen extends Sampler {
    final BitSource bits;

    Specimen(int size, BitSource bits) {
      super(SamplerOptions.ofSize(size), size);
      this.bits = bits;
    }

    @Override
    public int select(int[] chosen) {
      return selectFirst(size(), chosen);
    }

    @Override
    void resetOwn() {}

    @Override
    long ownStateBits() {
      throw new UnsupportedOperationException();
    }

    @Override
    int ownSavedBytes() {
      throw new UnsupportedOperationException();
    }

    @Override
    void saveOwn(ByteBuffer out) {
      throw new UnsupportedOperationException();
    }

    @Override
    void restoreOwn(ByteBuffer in) {
      throw new UnsupportedOperationException();
    }
  }

  private static final class OffByOne extends Specimen {
    OffByOne(int size) {
      super(size, new SeededBits(1));
    }

    @Override
    void decide(long position, Slots slots) {
      long slot = position < size() ? position : Draws.uniform(bits, position);
      if (slot < size()) {
        keep((int) slot, position, slots);
      }
    }
  }

  /** After a skip of more than i, it draws again with the law for i. */
  private static final class PrintedVitter extends Specimen {
    PrintedVitter(BitSource bits) {
      super(1, bits);
    }

    @Override
    void decide(long position, Slots slots) {
      keep(0, position, slots);
      long i = position + 1;
      long skip = 0;
      while (i + skip < 4 && !Draws.bernoulli(bits, 1, i + skip % (i + 1) + 1)) {
        skip++;
      }
      stopAt(i + skip);
    }
  }

  /** The paper's pseudocode at epsilon 1/2. Items and ranks count from 1; item 0 is no answer. */
  private static final class FigureTwo extends Specimen {
    private final boolean printed;
    private long strings = 8;
    private long height = 8;
    private long unanswered;
    private long item = 1;
    private long rank;

    FigureTwo(BitSource bits, boolean printed) {
      super(1, bits);
      this.printed = printed;
    }

    @Override
    public int select(int[] chosen) {
      return selectFirst(item == 0 ? 0 : 1, chosen);
    }

    @Override
    void decide(long position, Slots slots) {
      long t = position + 1;
      if (t == 1) {
        rank = 1 + bits.nextBits(3);
      } else {
        for (; strings < 2 * (t + 1) * (t + 1); strings *= 2) {
          rank += bits.nextBit() * (item == 0 ? unanswered : height);
          height *= 2;
          unanswered *= 2;
        }
        chop(t);
      }
      if (item == t) {
        keep(0, position, slots);
      }
    }

    private void chop(long t) {
      long newHeight = strings / t;
      long taken = (t - 1) * (height - newHeight);
      long newUnanswered = unanswered + taken - newHeight;
      if (item != 0 && rank > newHeight) {
        rank += (item - 1) * (height - newHeight) - newHeight;
        item = t;
      }
      if (taken > newHeight && item == t && rank > newHeight) {
        item = 0;
        rank += unanswered - newHeight;
      } else if (taken <= newHeight && item == 0 && rank > newUnanswered) {
        item = t;
        rank += taken - (printed ? unanswered : newUnanswered);
      }
      height = newHeight;
      unanswered = newUnanswered;
    }
  }
}
