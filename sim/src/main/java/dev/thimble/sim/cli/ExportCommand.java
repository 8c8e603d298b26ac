package dev.thimble.sim.cli;

import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.Formatting;
import dev.thimble.agent.support.InputException;
import dev.thimble.sim.export.RecordFolder;
import dev.thimble.sim.fleet.DuplicateFilter;
import dev.thimble.sim.fleet.Selection;
import dev.thimble.sim.fleet.WindowFiles;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code thimble-sim export}. */
@Command(
    name = "export",
    description = "Writes out the rows, packets and waveforms that --attach gave to windows.",
    sortOptions = false,
    abbreviateSynopsis = true)
final class ExportCommand implements Runnable {
  @Mixin private WindowInputs inputs;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      required = true,
      description = "The folder for the records and their index.csv.")
  private Path out = Path.of("");

  @Mixin private final SelectionFlags filters = new SelectionFlags();
  private boolean anyWindow;

  @Override
  public void run() {
    Selection selection = filters.selection();
    DuplicateFilter repeats = new DuplicateFilter(inputs::warn);
    try (RecordFolder folder = new RecordFolder(out)) {
      inputs.readAll(
          "Exporting",
          (in, name) ->
              WindowFiles.read(
                  in,
                  name,
                  inputs.skipDamaged,
                  (published, place) -> {
                    Summary window = published.summary();
                    if (selection.takes(window) && repeats.admit(window, name, place)) {
                      anyWindow = true;
                      folder.add(window);
                    }
                  },
                  inputs::warn));
      repeats.finish();
      if (!anyWindow) {
        throw selection.nothingIn(inputs.names(), "export");
      }
      if (folder.records() == 0) {
        throw new InputException(
            inputs.names() + ": no item carries a record; sample with --attach, or set attach");
      }
      folder.commit();
      Diagnostics.info(out + ": wrote " + Formatting.counted(folder.records(), "record"));
    }
  }
}
