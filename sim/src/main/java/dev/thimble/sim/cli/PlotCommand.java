package dev.thimble.sim.cli;

import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.files.AtomicFile;
import dev.thimble.sim.fleet.Selection;
import dev.thimble.sim.fleet.WindowFiles;
import dev.thimble.sim.plot.Plot;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code thimble-sim plot}. */
@Command(
    name = "plot",
    description = "Draws published windows or snapshots as one web page, which needs no network.",
    sortOptions = false,
    abbreviateSynopsis = true)
final class PlotCommand implements Runnable {

  @Mixin private WindowInputs inputs;

  @Option(
      names = "--out",
      paramLabel = "PAGE.html",
      required = true,
      description = "The page to write.")
  private Path out = Path.of("");

  @Mixin private final SelectionFlags selection = new SelectionFlags();

  @Override
  public void run() {
    Selection wanted = selection.selection();
    Plot plot = new Plot(inputs::warn);
    try (AtomicFile page = AtomicFile.create(out, inputs.paths())) {
      inputs.readAll(
          "Plotting",
          (in, name) ->
              WindowFiles.read(
                  in,
                  name,
                  inputs.skipDamaged,
                  (window, place) -> {
                    if (wanted.takes(window.summary())) {
                      plot.add(window, name, place);
                    }
                  },
                  inputs::warn));
      if (plot.isEmpty()) {
        throw wanted.nothingIn(inputs.names(), "plot");
      }
      String shown = plot.write(page);
      page.commit();
      Diagnostics.info(out + ": " + shown);
    }
  }
}
