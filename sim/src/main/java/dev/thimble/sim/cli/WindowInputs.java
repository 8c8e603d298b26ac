package dev.thimble.sim.cli;

import dev.thimble.agent.cli.WatchedTraces;
import dev.thimble.agent.format.Traces;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.IoFaults;
import dev.thimble.agent.support.files.Progress;
import dev.thimble.sim.fleet.MergeWarnings;
import dev.thimble.sim.fleet.WindowFiles;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The files of windows that a command reads, as a picocli mixin. */
final class WindowInputs {

  @Parameters(
      paramLabel = "FILE",
      arity = "1..*",
      description =
          "Snapshots, compact payloads or published JSON Lines, or gzip of them; - for standard input.")
  private List<String> files;

  @Option(
      names = "--skip-damaged",
      description = "Keep the windows that are whole, if a file has a cut end or damaged lines.")
  boolean skipDamaged;

  /** Hands over each file once, open and with its name. */
  void readAll(String job, BiConsumer<InputStream, String> reader) {
    long bytes = files.stream().mapToLong(file -> new File(file).length()).sum();
    Set<Object> opened = new HashSet<>();
    try (Progress progress = new Progress(job, files.contains("-") ? 0 : bytes)) {
      for (String file : files) {
        String name = Traces.nameOf(file);
        try {
          // The output of `sample --json` has no ids to show a repeat by.
          if (!opened.add(identity(file))) {
            warn(MergeWarnings.sameFile(name));
            continue;
          }
          try (InputStream in = Traces.streamOf(file)) {
            reader.accept(progress.watch(in), name);
          }
        } catch (WindowFiles.Damaged e) {
          throw new InputException(
              e.getMessage() + "; --skip-damaged keeps the windows that are whole", e);
        } catch (IOException e) {
          throw IoFaults.cannot("read", name, e);
        }
      }
    }
  }

  /** The files that no output may replace. */
  Path[] paths() {
    return files.stream().map(WatchedTraces::pathOf).toArray(Path[]::new);
  }

  String names() {
    return String.join(", ", files);
  }

  void warn(String message) {
    Diagnostics.warn("warning: " + message);
  }

  private static Object identity(String file) throws IOException {
    return file.equals("-")
        ? file
        : Objects.requireNonNullElse(
            Files.readAttributes(Path.of(file), BasicFileAttributes.class).fileKey(), file);
  }
}
