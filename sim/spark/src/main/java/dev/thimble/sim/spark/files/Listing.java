package dev.thimble.sim.spark.files;

import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.Printable;
import dev.thimble.agent.support.UsageException;
import dev.thimble.sim.fleet.MergeWarnings;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * The files of a job: in the order of the arguments, and by name within a folder or a pattern. The
 * driver lists them once, because a file's number chooses its random bits and its place in the
 * tree.
 */
public final class Listing {
  private static final long BATCH_BYTES = 32 << 20;
  private static final long OPENING_BYTES = 4 << 20;
  private static final int MAX_BATCHES = 10_000;

  private final List<InputFile> files = new ArrayList<>();
  private final Set<Object> met = new HashSet<>();
  private final Consumer<String> warn;

  /** Lists files, folders with all below them, and patterns such as {@code logs/*.gz}. */
  public Listing(List<String> inputs, Configuration hadoop, Consumer<String> warn) {
    this.warn = warn;
    for (String input : inputs) {
      if (input.isEmpty() || input.equals("-")) {
        throw new UsageException("an input must be a file or a folder that executors can open");
      }
      try {
        addInput(input, Storage.pathOf(input, hadoop), hadoop);
      } catch (IOException e) {
        throw Storage.cannot("read", input, e);
      }
    }
  }

  /** The number of files. */
  public int size() {
    return files.size();
  }

  /** The files in runs of about equal work, one for each task. No result depends on the runs. */
  public List<List<InputFile>> batches() {
    long total = files.stream().mapToLong(file -> file.length() + OPENING_BYTES).sum();
    long share = Math.max(BATCH_BYTES, total / MAX_BATCHES);
    List<List<InputFile>> batches = new ArrayList<>();
    long filled = share;
    for (InputFile file : files) {
      if (filled >= share) {
        batches.add(new ArrayList<>());
        filled = 0;
      }
      batches.get(batches.size() - 1).add(file);
      filled += file.length() + OPENING_BYTES;
    }
    return batches;
  }

  boolean holds(Path path) throws IOException {
    return met.contains(Storage.identity(path));
  }

  private void addInput(String input, Path path, Configuration hadoop) throws IOException {
    FileSystem system = Storage.of(path, hadoop);
    FileStatus exact = Storage.find(system, path);
    long found = 0;
    if (exact != null) {
      found = add(system, exact, input);
    } else {
      FileStatus[] matches = system.globStatus(path, match -> !isHidden(match));
      if (matches == null) {
        throw new NoSuchFileException(input);
      }
      for (FileStatus match : sorted(matches)) {
        found += add(system, match, match.getPath().toString().replaceFirst("^file:", ""));
      }
    }
    if (found == 0) {
      throw new InputException(Printable.of(input + ": no file is there"));
    }
  }

  // Returns how many files it met, new or not.
  private long add(FileSystem system, FileStatus status, String name) {
    try {
      if (!met.add(Storage.identity(status.getPath()))) {
        warn.accept(MergeWarnings.sameFile(name));
        return 1;
      }
      if (status.isDirectory()) {
        long found = 0;
        String folder = name.endsWith("/") ? name : name + "/";
        for (FileStatus child : sorted(system.listStatus(status.getPath(), p -> !isHidden(p)))) {
          found += add(system, child, folder + child.getPath().getName());
        }
        return found;
      }
      if (!Storage.isRegular(status)) {
        throw new IOException("a pipe or a device cannot be read by executors");
      }
      files.add(new InputFile(files.size(), name, status.getPath().toUri(), status.getLen()));
      return 1;
    } catch (IOException e) {
      throw Storage.cannot("read", name, e);
    }
  }

  private static List<FileStatus> sorted(FileStatus[] statuses) {
    return Arrays.stream(statuses)
        .sorted(Comparator.comparing(status -> status.getPath().toString()))
        .toList();
  }

  // Hadoop's rule, which passes over _SUCCESS and files that are still being written.
  private static boolean isHidden(Path path) {
    return path.getName().startsWith(".") || path.getName().startsWith("_");
  }
}
