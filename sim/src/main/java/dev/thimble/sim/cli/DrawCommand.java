package dev.thimble.sim.cli;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.cli.SettingFlags;
import dev.thimble.agent.cli.WatchedTraces;
import dev.thimble.agent.format.Traces;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.UsageException;
import dev.thimble.agent.support.files.AtomicFile;
import dev.thimble.agent.support.settings.Numbers;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.table.TableKind;
import dev.thimble.core.table.WeightedTable;
import dev.thimble.sim.draw.OpenedTable;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.channels.Channels;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code thimble-sim draw}. */
@Command(
    name = "draw",
    description = "Draws items in proportion to a column of weights, or from a saved table.",
    sortOptions = false)
final class DrawCommand implements Runnable {
  private static final int MIN_BATCH = 1 << 16;
  private static final Setting<TableKind> TABLE =
      Setting.choice("table", "Default: alias.", List.of(TableKind.values()));
  private static final Setting<Long> COUNT =
      Setting.whole(
          "count", "N", "How many draws to make; 0 only builds. Default: 1.", 0, Long.MAX_VALUE);
  private static final Setting<Double> ERROR =
      Setting.of(
          "error",
          "E",
          "How far a chance may be off: as a fraction of itself for multiplicative (default 1/16),"
              + " as a difference for additive (default 0.001).",
          Numbers::ratio);
  private static final Setting<Integer> GROUP =
      Setting.count(
          "group",
          "G",
          "For succinct: the items that share an index entry. Default: 1.",
          Integer.MAX_VALUE);

  @Parameters(
      paramLabel = "WEIGHTS",
      description =
          "A saved table, or a weight in each row; - for stdin. A column named weight is the default.")
  private String input;

  @Mixin private final SettingFlags own = new SettingFlags(TABLE, COUNT, ERROR, GROUP);

  @Option(
      names = "--save",
      paramLabel = "FILE",
      description = "Save the table, to draw from later.")
  private @Nullable Path savePath;

  @Mixin private SimFlags flags;
  @Mixin private final SettingFlags inputFlags = new SettingFlags(ReadOptions.SETTINGS);
  @Spec private CommandSpec spec;
  private long count;

  @Override
  public void run() {
    count = own.get(COUNT, 1L);
    OpenedTable opened = savePath == null ? open() : openAndSave(savePath);
    BitSource bits = flags.bits();
    long[] counts = tally(opened.table(), bits);
    PrintWriter out = spec.commandLine().getOut();
    if (flags.json()) {
      JsonLines.print(out, json -> writeJson(json, opened, counts, bits.bitsDrawn()));
    } else {
      printText(out, opened, counts, bits.bitsDrawn());
    }
  }

  private OpenedTable openAndSave(Path path) {
    try (AtomicFile file = AtomicFile.create(path, WatchedTraces.pathOf(input))) {
      OpenedTable opened = open();
      try {
        Channels.newChannel(file.stream()).write(opened.table().save());
      } catch (IOException e) {
        throw file.failure(e);
      }
      file.commit();
      return opened;
    }
  }

  private OpenedTable open() {
    TableKind wanted = own.get(TABLE, TableKind.ALIAS);
    double allowed = own.get(ERROR, wanted.defaultError());
    int groupSize = own.get(GROUP, 1);
    try {
      wanted.checkOptions(allowed, groupSize);
    } catch (IllegalArgumentException e) {
      throw new UsageException(String.valueOf(e.getMessage()), e);
    }
    OpenedTable opened =
        OpenedTable.open(
            input, readOptions(), weights -> wanted.build(weights, allowed, groupSize));
    if (opened.saved()) {
      checkSaved(opened.table());
    }
    if (opened.vanished() > 0) {
      Diagnostics.warn(
          name()
              + ": weights below about 2^-62 of the greatest are never drawn; there are "
              + opened.vanished());
    }
    if (!opened.saved() && opened.table().items() == 1) {
      Diagnostics.warn(name() + ": there is only one weight; each weight needs a row of its own");
    }
    return opened;
  }

  private String name() {
    return Traces.nameOf(input);
  }

  // The value is the weight here, so either flag names its column.
  private ReadOptions readOptions() {
    ReadOptions options = ReadOptions.of(inputFlags.settings());
    if (options.change() != null) {
      throw new UsageException("draw has no use for --change; name the weights with --column");
    }
    String weight = options.weight();
    return weight == null
        ? options
        : options.with(ReadOptions.COLUMN, weight).with(ReadOptions.WEIGHT, null);
  }

  private void checkSaved(WeightedTable table) {
    String remedy = "; build the table again from its weights";
    TableKind kind = own.get(TABLE);
    Double error = own.get(ERROR);
    if (kind != null && kind != table.kind()) {
      throw new UsageException(
          name() + ": it was saved as " + table.kind().label() + ", not " + kind.label() + remedy);
    }
    if (error != null && error < table.error()) {
      throw new UsageException(name() + ": it was saved with error " + table.error() + remedy);
    }
    if (own.get(GROUP, 1) != 1) {
      Diagnostics.warn(name() + ": a saved table keeps its own groups, whatever --group says");
    }
  }

  private long[] tally(WeightedTable table, BitSource bits) {
    long[] counts = new long[table.items()];
    long[] drawn = new long[(int) Math.min(count, Math.max(MIN_BATCH, table.items()))];
    for (long left = count; left > 0; left -= drawn.length) {
      int now = (int) Math.min(left, drawn.length);
      table.drawMany(bits, drawn, now);
      for (int i = 0; i < now; i++) {
        counts[(int) drawn[i]]++;
      }
    }
    return counts;
  }

  private void writeJson(JsonGenerator json, OpenedTable opened, long[] counts, long randomBits)
      throws IOException {
    WeightedTable table = opened.table();
    json.writeStringField("table", table.kind().label());
    json.writeNumberField("items", table.items());
    json.writeNumberField("draws", count);
    json.writeNumberField("random_bits", randomBits);
    json.writeNumberField("table_bits", table.stateBits());
    json.writeNumberField("bound_bits", table.boundBits());
    json.writeNumberField("error", table.error());
    if (opened.saved()) {
      json.writeNullField("scaling_error");
    } else {
      json.writeNumberField("scaling_error", opened.scalingError());
    }
    json.writeFieldName("counts");
    json.writeArray(counts, 0, counts.length);
  }

  private void printText(PrintWriter out, OpenedTable opened, long[] counts, long randomBits) {
    WeightedTable table = opened.table();
    if (count > 0) {
      out.println("item\tcount");
      for (int item = 0; item < counts.length; item++) {
        if (counts[item] > 0) {
          out.println(item + "\t" + counts[item]);
        }
      }
      out.println();
    }
    double items = table.items();
    out.println("table        " + table.kind().label() + ", " + guarantee(table));
    out.println("items        " + table.items());
    out.println("table bits   " + withMean(table.stateBits(), items, "an item"));
    out.println("lower bound  " + withMean(table.boundBits(), items, "an item"));
    if (count > 0) {
      out.println("random bits  " + withMean(randomBits, (double) count, "a draw"));
    }
    if (opened.scalingError() > 0) {
      out.printf(
          Locale.ROOT, "scaling      moved no chance by more than %.2g%n", opened.scalingError());
    }
  }

  private static String guarantee(WeightedTable table) {
    if (table.error() == 0) {
      return "exact";
    }
    String ofItself = table.kind() == TableKind.MULTIPLICATIVE ? " of itself" : "";
    return String.format(Locale.ROOT, "each chance within %.3g%s", table.error(), ofItself);
  }

  private static String withMean(long bits, double among, String each) {
    return String.format(Locale.ROOT, "%d (%.2f %s)", bits, (double) bits / among, each);
  }
}
