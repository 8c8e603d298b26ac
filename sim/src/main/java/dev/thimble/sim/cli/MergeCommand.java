package dev.thimble.sim.cli;

import dev.thimble.agent.cli.Count;
import dev.thimble.agent.cli.WatchedTraces;
import dev.thimble.agent.error.InputException;
import dev.thimble.agent.error.IoFaults;
import dev.thimble.agent.error.Printable;
import dev.thimble.agent.error.SettingException;
import dev.thimble.agent.files.Progress;
import dev.thimble.agent.output.ReportPrinter;
import dev.thimble.agent.pipeline.SampleSettings;
import dev.thimble.agent.pipeline.SampleSpec;
import dev.thimble.agent.pipeline.WindowIds;
import dev.thimble.agent.snapshot.Snapshots;
import dev.thimble.agent.source.ReadOptions;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Query;
import dev.thimble.agent.summary.Report;
import dev.thimble.agent.summary.Summary;
import dev.thimble.sim.fleet.Fleet;
import dev.thimble.sim.fleet.Grouping;
import dev.thimble.sim.fleet.Merger;
import dev.thimble.sim.fleet.WindowFiles;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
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

  @Option(
      names = "--size",
      paramLabel = "K",
      converter = Count.class,
      description = "Items to keep. Default: as many as is fair, up to 1024 or the largest input.")
  private @Nullable Long size;

  @Option(
      names = "--fraction",
      paramLabel = "EXPR",
      description = "Estimate the share of events that match, such as value>1000. May repeat.")
  private List<String> fractions = new ArrayList<>();

  @Option(
      names = "--confidence",
      paramLabel = "C",
      description = "The chance that the answers are within their bounds. Default: 0.99.")
  private @Nullable Double confidence;

  @Option(
      names = "--by",
      paramLabel = "stream|device|SPAN",
      split = ",",
      description = "One result for each stream, device or span of time, such as stream,1h.")
  private List<String> by = new ArrayList<>();

  @Option(names = "--stream", paramLabel = "NAME", description = "Only this stream. May repeat.")
  private List<String> streams = new ArrayList<>();

  @Option(names = "--device", paramLabel = "NAME", description = "Only this device. May repeat.")
  private List<String> devices = new ArrayList<>();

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

  private boolean warnedOfSize;

  @Override
  public void run() {
    SampleSpec spec = questions();
    Fleet fleet =
        new Fleet(
            Grouping.parse(by),
            size == null ? Merger.ANY_SIZE : spec.options().size(),
            (int) repeats,
            flags::bits,
            this::warn);
    Path[] inputs = files.stream().map(WatchedTraces::pathOf).toArray(Path[]::new);
    try (Snapshots saved = snapshot == null ? null : new Snapshots(snapshot, inputs)) {
      readAll(fleet);
      if (fleet.isEmpty()) {
        String which = streams.isEmpty() && devices.isEmpty() ? "" : " of that stream or device";
        throw new InputException(String.join(", ", files) + ": no window" + which + " to merge");
      }
      ReportPrinter printer = new ReportPrinter(command.commandLine().getOut(), flags.json());
      WindowIds ids = new WindowIds();
      fleet.finish(
          result -> {
            printer.print(report(result, spec));
            if (saved != null) {
              saved.add(result.withLabel(result.label().withId(ids.next())));
            }
          });
      if (saved != null) {
        saved.commit();
      }
    }
  }

  private SampleSpec questions() {
    if (repeats < 1 || repeats > MAX_REPEATS) {
      throw new SettingException("repeat", "must be from 1 to " + MAX_REPEATS + ", not " + repeats);
    }
    if (snapshot != null && (repeats > 1 || snapshot.toString().equals("-"))) {
      throw new SettingException(
          "snapshot", "needs a file, and one merge: repeats hold the same events");
    }
    SampleSettings settings = new SampleSettings();
    settings.size = size;
    settings.confidence = confidence;
    settings.fractions.addAll(fractions);
    return settings.toSpec(ReadOptions.DEFAULTS);
  }

  private void readAll(Fleet fleet) {
    long bytes = files.stream().mapToLong(file -> new File(file).length()).sum();
    Set<Object> opened = new HashSet<>();
    try (Progress progress = new Progress("Merging", files.contains("-") ? 0 : bytes)) {
      for (String file : files) {
        String name = file.equals("-") ? "stdin" : file;
        try {
          // The output of `sample --json` has no ids to show a repeat by.
          if (!opened.add(identity(file))) {
            warn(name + ": the same file was given twice, and is counted once");
            continue;
          }
          try (InputStream in = file.equals("-") ? System.in : new FileInputStream(file)) {
            WindowFiles.read(
                progress.watch(in),
                name,
                (window, place) -> {
                  if (isWanted(window.label())) {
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

  private boolean isWanted(Label label) {
    return (streams.isEmpty() || streams.contains(label.stream()))
        && (devices.isEmpty() || devices.contains(label.device()));
  }

  private Report report(Summary result, SampleSpec spec) {
    int kept = result.items().size();
    for (Query query : kept == 0 ? List.<Query>of() : spec.fractions()) {
      try {
        query.requireFieldsOf(result.design().subject());
      } catch (IllegalArgumentException e) {
        throw new SettingException("fraction", String.valueOf(e.getMessage()));
      }
    }
    if (size != null && kept < size && kept < result.design().population() && !warnedOfSize) {
      warnedOfSize = true;
      warn("the size is capped at " + kept + ", since an input that left events out holds no more");
    }
    return spec.report(result);
  }

  private void warn(String message) {
    command.commandLine().getErr().println("warning: " + Printable.of(message));
    command.commandLine().getErr().flush();
  }
}
