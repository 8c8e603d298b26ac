package dev.thimble.sim.spark.read;

import dev.thimble.agent.summary.Summary;
import dev.thimble.sim.fleet.Grouping;
import dev.thimble.sim.fleet.Selection;
import dev.thimble.sim.fleet.WindowFiles;
import dev.thimble.sim.spark.files.InputFile;
import dev.thimble.sim.spark.tree.Diagnostic;
import java.io.InputStream;

/**
 * Reads a snapshot or published JSON Lines.
 *
 * @param selection which of its windows are wanted
 * @param grouping which belong together
 */
public record WindowReader(Selection selection, Grouping grouping) implements InputReader {
  @Override
  public void read(InputFile file, InputStream in, OutputBuffer out) {
    WindowFiles.readMergeable(
        in,
        file.name(), false, (window, place) -> {
          if (selection.takes(window)) {
            Summary named = grouping.named(window);
            out.window(grouping.keyOf(named.label(), place), place, named);
          }
        },
        warning -> out.note(Diagnostic.Kind.WARNING, warning));
  }
}
