package dev.thimble.sim.draw;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.support.InputException;
import dev.thimble.core.table.ScaledWeights;
import dev.thimble.core.table.WeightedTable;
import java.util.Arrays;

/** Reads the values of a trace as weights: integers exactly, anything else scaled to integers. */
final class WeightColumn {
  // Reading a decimal as the nearest double moves it by up to 2^-53 of itself.
  private static final double READING_ERROR = 0x1p-52;

  // Integers until the first weight that is not one; from then on the bits of doubles.
  private long[] values = new long[1024];
  private int count;
  private boolean real;
  private int belowEveryDouble;

  private WeightColumn() {}

  static ScaledWeights read(EventReader reader) {
    WeightColumn column = new WeightColumn();
    while (reader.next() && reader.skipped() == 0) {
      column.add(reader);
    }
    if (reader.skipped() > 0) {
      throw new InputException(
          reader.firstSkipped() + "; every item needs a weight, so write 0 for one to leave out");
    }
    return column.finish();
  }

  private void add(EventReader reader) {
    if (reader.value() < 0) {
      String text = reader.isWhole() ? Long.toString(reader.wholeValue()) : "" + reader.value();
      throw new InputException(reader.place() + ": the weight " + text + " is negative");
    }
    if (count == WeightedTable.MAX_ITEMS) {
      throw new InputException(reader.place() + ": a table takes at most " + count + " weights");
    }
    if (count == values.length) {
      values = Arrays.copyOf(values, 2 * count);
    }
    if (!real && !reader.isWhole()) {
      real = true;
      Arrays.setAll(values, i -> Double.doubleToRawLongBits((double) values[i]));
    }
    belowEveryDouble += reader.value() == 0 && !reader.isWhole() ? 1 : 0;
    values[count++] = real ? Double.doubleToRawLongBits(reader.value()) : reader.wholeValue();
  }

  private ScaledWeights finish() {
    if (!real) {
      return new ScaledWeights(Arrays.copyOf(values, count), 0, 0);
    }
    double[] reals =
        Arrays.stream(values, 0, count).mapToDouble(Double::longBitsToDouble).toArray();
    ScaledWeights scaled = ScaledWeights.of(reals);
    // Below 1e-308, doubles are evenly spaced, so reading moves a weight by up to half that space.
    double underflow = count * (Double.MIN_VALUE / Arrays.stream(reals).max().orElseThrow());
    double error = Math.min(1, scaled.error() + READING_ERROR + underflow);
    return new ScaledWeights(scaled.weights(), error, scaled.vanished() + belowEveryDouble);
  }
}
