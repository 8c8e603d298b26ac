package dev.thimble.sim.draw;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.format.Traces;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.IoFaults;
import dev.thimble.agent.support.UsageException;
import dev.thimble.core.table.ScaledWeights;
import dev.thimble.core.table.WeightedTable;
import java.io.ByteArrayInputStream;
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
  private static final int PREVIEW_BYTES = 1 << 16;

  /** Reads a file, or standard input for {@code -}, once, so that a pipe works too. */
  public static OpenedTable open(
      String pathOrDash, ReadOptions options, Function<long[], WeightedTable> builder) {
    String name = Traces.nameOf(pathOrDash);
    try (InputStream raw = pathOrDash.equals("-") ? System.in : new FileInputStream(pathOrDash)) {
      PushbackInputStream in = new PushbackInputStream(raw, PREVIEW_BYTES);
      byte[] start = in.readNBytes(PREVIEW_BYTES);
      in.unread(start);
      if (WeightedTable.isSaved(ByteBuffer.wrap(start))) {
        return new OpenedTable(WeightedTable.load(ByteBuffer.wrap(in.readAllBytes())), true, 0, 0);
      }
      try (EventReader reader = Traces.open(in, name, preferWeightColumn(options, start))) {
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

  // In a table of "size,weight", the first numeric column is not the one that is meant.
  private static ReadOptions preferWeightColumn(ReadOptions options, byte[] start) {
    ReadOptions named = options.with(ReadOptions.COLUMN, "weight");
    return options.column() == null && reads(named, start) ? named : options;
  }

  private static boolean reads(ReadOptions options, byte[] start) {
    try (EventReader reader =
        Traces.open(new ByteArrayInputStream(start), "", options.withQuiet(true))) {
      return reader.next();
    } catch (InputException | UsageException e) {
      return false;
    }
  }
}
