package dev.thimble.sim.cli;

import dev.thimble.agent.cli.SettingFlags;
import dev.thimble.agent.output.ReportPrinter;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.store.snapshot.Snapshots;
import dev.thimble.agent.summary.Anonymized;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.WindowIds;
import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.sim.fleet.GroupedMerge;
import dev.thimble.sim.fleet.MergeAnswers;
import dev.thimble.sim.fleet.Selection;
import dev.thimble.sim.fleet.WindowFiles;
import java.io.InputStream;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code thimble-sim merge}. */
@Command(
    name = "merge",
    description = "Makes one fair sample of many windows, or asks new questions of one.",
    sortOptions = false,
    abbreviateSynopsis = true)
final class MergeCommand implements Runnable {
  private static final int MAX_REPEATS = 1_000_000;
  private static final Setting<Integer> REPEAT =
      Setting.count(
          "repeat", "R", "Merge this many times, each with new random bits.", MAX_REPEATS);

  @Spec private CommandSpec command;

  @Mixin private WindowInputs inputs;

  @Mixin private MergeFlags merge;

  @Mixin private final SettingFlags own = new SettingFlags(REPEAT);

  @Option(
      names = "--snapshot",
      paramLabel = "FILE",
      description = "Save the result, to merge again.")
  private @Nullable Path snapshot;

  @Mixin private SimFlags flags;

  @Override
  public void run() {
    int repeats = own.get(REPEAT, 1);
    if (snapshot != null && (repeats > 1 || snapshot.toString().equals("-"))) {
      throw new SettingException(
          "snapshot", "needs a file, and one merge: repeats hold the same events");
    }
    MergeAnswers answers = merge.answers(inputs::warn);
    GroupedMerge groups =
        new GroupedMerge(
            merge.grouping(), answers, repeats, snapshot != null, flags::bits, inputs::warn);
    try (Snapshots saved = snapshot == null ? null : new Snapshots(snapshot, inputs.paths())) {
      inputs.readAll("Merging", (in, name) -> read(in, name, answers.questions(), groups));
      if (groups.isEmpty()) {
        throw merge.selection().nothingIn(inputs.names(), "merge");
      }
      ReportPrinter printer =
          new ReportPrinter(command.commandLine().getOut(), flags.json(), merge.payload());
      WindowIds ids = new WindowIds();
      groups.finish(
          report -> {
            printer.print(report);
            if (saved != null) {
              Summary result = report.summary();
              saved.add(result.withLabel(result.label().withId(ids.next())));
            }
          });
      if (saved != null) {
        saved.commit();
      }
    }
  }

  private void read(InputStream in, String name, Questions asked, GroupedMerge groups) {
    Selection selection = merge.selection();
    WindowFiles.readMergeable(
        in,
        name,
        inputs.skipDamaged,
        (window, place) -> {
          if (selection.takes(window)) {
            groups.add(Anonymized.asAsked(window, asked, place), name, place);
          }
        },
        inputs::warn);
  }
}
