package dev.thimble.sim.draw;

import dev.thimble.agent.error.InputException;
import dev.thimble.agent.error.IoFaults;
import dev.thimble.agent.source.EventReader;
import dev.thimble.agent.source.ReadOptions;
import dev.thimble.agent.source.Traces;
import dev.thimble.core.table.ScaledWeights;
import dev.thimble.core.table.WeightedTable;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.ByteBuffer;
import java.util.function.Function;

/**
 * A table from a file that holds either a saved one or a column of weights.
 *
 * @param saved whether it was a saved table, which does not say how its weights were scaled
 * @param scalingError the most that turning real weights into integers moved any chance
 * @param vanished how many weights above zero that turned into zero
 */
public record OpenedTable(WeightedTable table, boolean saved, double scalingError, int vanished) {
  /** Reads a file, or standard input for {@code -}, once, so that a pipe works too. */
  public static OpenedTable open(
      String pathOrDash, ReadOptions options, Function<long[], WeightedTable> builder) {
    boolean stdin = pathOrDash.equals("-");
    String name = stdin ? "stdin" : pathOrDash;
    try (InputStream raw = stdin ? System.in : new FileInputStream(pathOrDash)) {
      PushbackInputStream in = new PushbackInputStream(raw, WeightedTable.MAGIC_BYTES);
      byte[] start = in.readNBytes(WeightedTable.MAGIC_BYTES);
      in.unread(start);
      if (WeightedTable.isSaved(ByteBuffer.wrap(start))) {
        return new OpenedTable(WeightedTable.load(ByteBuffer.wrap(in.readAllBytes())), true, 0, 0);
      }
      try (EventReader reader = Traces.open(in, name, options)) {
        ScaledWeights column = WeightColumn.read(reader);
        WeightedTable table = builder.apply(column.weights());
        return new OpenedTable(table, false, column.error(), column.vanished());
      }
    } catch (IOException e) {
      throw IoFaults.cannot("read", name, e);
    } catch (IllegalArgumentException e) {
      throw new InputException(name + ": " + e.getMessage(), e);
    }
  }
}
