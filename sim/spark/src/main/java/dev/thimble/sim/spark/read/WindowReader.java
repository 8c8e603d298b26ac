package dev.thimble.sim.spark.read;

import dev.thimble.agent.query.Questions;
import dev.thimble.agent.summary.Anonymized;
import dev.thimble.agent.summary.Summary;
import dev.thimble.sim.fleet.Grouping;
import dev.thimble.sim.fleet.Selection;
import dev.thimble.sim.fleet.WindowFiles;
import dev.thimble.sim.spark.files.InputFile;
import dev.thimble.sim.spark.tree.Diagnostic;
import dev.thimble.sim.spark.tree.PackedQuestions;
import java.io.InputStream;

/**
 * Reads a snapshot or published JSON Lines.
 *
 * @param selection which of its windows are wanted
 * @param grouping which belong together
 * @param asked what is asked of them
 */
public record WindowReader(Selection selection, Grouping grouping, PackedQuestions asked)
    implements InputReader {
  @Override
  public void read(InputFile file, InputStream in, OutputBuffer out) {
    Questions questions = asked.questions();
    WindowFiles.readMergeable(
        in,
        file.name(),
        false,
        (window, place) -> {
          if (selection.takes(window)) {
            Summary named = grouping.named(Anonymized.asAsked(window, questions, place));
            out.window(grouping.keyOf(named.label(), place), place, named);
          }
        },
        warning -> out.note(Diagnostic.Kind.WARNING, warning));
  }
}
