package dev.thimble.core.subset;

import dev.thimble.core.random.BitSource;
import java.util.function.IntFunction;

/** Picks more than half of the positions by picking those to leave out. */
final class ComplementPicker implements Picker {
  private final Picker others;
  private final long[] leftOut;
  private final int from;

  private ComplementPicker(int from, int size, IntFunction<Picker> ofSize) {
    this.from = from;
    leftOut = new long[from - size];
    others = ofSize.apply(leftOut.length);
  }

  /** A picker for which a draw is a duplicate at most half of the time. */
  static Picker ifDense(long from, int size, IntFunction<Picker> ofSize) {
    return size > from / 2 ? new ComplementPicker((int) from, size, ofSize) : ofSize.apply(size);
  }

  @Override
  public int pick(BitSource bits, long[] into) {
    int toPass = others.pick(bits, leftOut);
    int passed = 0;
    for (int position = 0; position < from; position++) {
      if (passed < toPass && leftOut[passed] == position) {
        passed++;
      } else {
        into[position - passed] = position;
      }
    }
    return from - toPass;
  }

  @Override
  public long stateBits() {
    return others.stateBits() + (long) leftOut.length * Long.SIZE + Integer.SIZE;
  }
}
