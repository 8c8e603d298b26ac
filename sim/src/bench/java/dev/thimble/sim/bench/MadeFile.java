package dev.thimble.sim.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * A large temporary trace, and races of {@code thimble-agent sample} against other programs on it.
 */
final class MadeFile implements AutoCloseable {
  private static final int RUNS = 3;

  private final Path folder;
  private final Path file;

  /** Writes a trace. */
  interface Generator {
    void write(Path file) throws IOException;
  }

  /** A command, which gets the file in place of the word FILE, or else as its last argument. */
  record Peer(String command, int runs, Target target) {}

  MadeFile(Generator generator) throws IOException, InterruptedException {
    // Lets the launcher build the agent before anything is timed.
    Processes.seconds(List.of(Processes.agent(), "--version"));
    folder = Files.createTempDirectory("thimble-bench");
    file = folder.resolve("trace");
    // For Ctrl-C and a full disk. The last to be named is deleted first.
    folder.toFile().deleteOnExit();
    file.toFile().deleteOnExit();
    generator.write(file);
  }

  Path path() {
    return file;
  }

  /** The median seconds of {@code sample} with these flags. */
  double sample(String... flags) throws IOException, InterruptedException {
    return sampleWith(Processes.agent(), flags);
  }

  /** The same with another launcher. */
  double sampleWith(String launcher, String... flags) throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(List.of(launcher, "sample", file.toString()));
    command.addAll(List.of(flags));
    return Processes.medianSeconds(RUNS, command);
  }

  /** The median seconds of a command, which gets the file as its last argument. */
  double time(String command, int runs) throws IOException, InterruptedException {
    List<String> words = new ArrayList<>(List.of(command.split(" ", -1)));
    if (!Collections.replaceAll(words, "FILE", file.toString())) {
      words.add(file.toString());
    }
    return Processes.medianSeconds(runs, words);
  }

  long bytes() throws IOException {
    return Files.size(file);
  }

  /** Times a peer, if it is installed, and adds the row. */
  void race(Report report, String work, double ours, Peer peer)
      throws IOException, InterruptedException {
    String name = "`" + peer.command() + "`";
    String program = peer.command().split(" ", -1)[0];
    if (Processes.isInstalled(program)) {
      report.compare(work, name, ours, time(peer.command(), peer.runs()), "s", peer.target());
    } else {
      report.skip(work, name, peer.target(), program + " is not on the PATH");
    }
  }

  @Override
  public void close() throws IOException {
    Files.deleteIfExists(file);
    Files.delete(folder);
  }
}
