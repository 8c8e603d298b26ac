package dev.thimble.sim.cli;

import dev.thimble.agent.cli.Count;
import dev.thimble.agent.cli.WatchedTraces;
import dev.thimble.agent.format.Traces;
import dev.thimble.agent.output.ReportPrinter;
import dev.thimble.agent.store.Snapshots;
import dev.thimble.agent.support.IoFaults;
import dev.thimble.agent.support.Printable;
import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.support.files.Progress;
import dev.thimble.agent.window.WindowIds;
import dev.thimble.sim.fleet.GroupedMerge;
import dev.thimble.sim.fleet.MergeAnswers;
import dev.thimble.sim.fleet.MergeWarnings;
import dev.thimble.sim.fleet.Selection;
import dev.thimble.sim.fleet.WindowFiles;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code thimble-sim merge}. */
@Command(
    name = "merge",
    description = "Makes one fair sample of many windows, or asks new questions of one.",
    sortOptions = false,
    abbreviateSynopsis = true)
final class MergeCommand implements Runnable {
  private static final int MAX_REPEATS = 1_000_000;

  @Spec private CommandSpec command;

  @Parameters(
      paramLabel = "FILE",
      arity = "1..*",
      description = "Snapshots or published JSON Lines, or gzip of them; - for standard input.")
  private List<String> files;

  @Mixin private MergeFlags merge;

  @Option(
      names = "--repeat",
      paramLabel = "R",
      converter = Count.class,
      description = "Merge this many times, each with new random bits.")
  private long repeats = 1;

  @Option(
      names = "--snapshot",
      paramLabel = "FILE",
      description = "Save the result, to merge again.")
  private @Nullable Path snapshot;

  @Mixin private SimFlags flags;

  @Override
  public void run() {
    checkRepeats();
    MergeAnswers answers = merge.answers(this::warn);
    GroupedMerge fleet =
        new GroupedMerge(merge.grouping(), answers.size(), (int) repeats, flags::bits, this::warn);
    Path[] inputs = files.stream().map(WatchedTraces::pathOf).toArray(Path[]::new);
    try (Snapshots saved = snapshot == null ? null : new Snapshots(snapshot, inputs)) {
      readAll(fleet);
      if (fleet.isEmpty()) {
        throw merge.selection().nothingIn(String.join(", ", files));
      }
      ReportPrinter printer = new ReportPrinter(command.commandLine().getOut(), flags.json());
      WindowIds ids = new WindowIds();
      fleet.finish(
          result -> {
            printer.print(answers.report(result));
            if (saved != null) {
              saved.add(result.withLabel(result.label().withId(ids.next())));
            }
          });
      if (saved != null) {
        saved.commit();
      }
    }
  }

  private void checkRepeats() {
    if (repeats < 1 || repeats > MAX_REPEATS) {
      throw new SettingException("repeat", "must be from 1 to " + MAX_REPEATS + ", not " + repeats);
    }
    if (snapshot != null && (repeats > 1 || snapshot.toString().equals("-"))) {
      throw new SettingException(
          "snapshot", "needs a file, and one merge: repeats hold the same events");
    }
  }

  private void readAll(GroupedMerge fleet) {
    long bytes = files.stream().mapToLong(file -> new File(file).length()).sum();
    Selection selection = merge.selection();
    Set<Object> opened = new HashSet<>();
    try (Progress progress = new Progress("Merging", files.contains("-") ? 0 : bytes)) {
      for (String file : files) {
        String name = Traces.nameOf(file);
        try {
          // The output of `sample --json` has no ids to show a repeat by.
          if (!opened.add(identity(file))) {
            warn(MergeWarnings.sameFile(name));
            continue;
          }
          try (InputStream in = file.equals("-") ? System.in : new FileInputStream(file)) {
            WindowFiles.read(
                progress.watch(in),
                name,
                (window, place) -> {
                  if (selection.takes(window.label())) {
                    fleet.add(window, name, place);
                  }
                },
                this::warn);
          }
        } catch (IOException e) {
          throw IoFaults.cannot("read", name, e);
        }
      }
    }
  }

  private static Object identity(String file) throws IOException {
    return file.equals("-")
        ? file
        : Objects.requireNonNullElse(
            Files.readAttributes(Path.of(file), BasicFileAttributes.class).fileKey(), file);
  }

  private void warn(String message) {
    command.commandLine().getErr().println("warning: " + Printable.of(message));
    command.commandLine().getErr().flush();
  }
}
