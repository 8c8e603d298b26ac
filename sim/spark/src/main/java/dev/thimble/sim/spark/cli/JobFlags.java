package dev.thimble.sim.spark.cli;

import dev.thimble.agent.entropy.OsBits;
import dev.thimble.agent.support.Printable;
import dev.thimble.sim.cli.SimFlags;
import java.io.PrintWriter;
import java.util.List;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** What both jobs take, as a picocli mixin. */
final class JobFlags {
  @Spec(Spec.Target.MIXEE)
  private CommandSpec command;

  @Parameters(
      paramLabel = "INPUT",
      arity = "1..*",
      description = "Files, folders or patterns, on any file system that Hadoop knows.")
  private List<String> inputs;

  @Option(
      names = "--snapshot",
      paramLabel = "FILE",
      description = "Save the results, to merge again. Executors must be able to write there.")
  private @Nullable String snapshot;

  @Mixin private SimFlags flags;

  private final long drawnSeed = new OsBits().nextBits(Long.SIZE);

  List<String> inputs() {
    return inputs;
  }

  @Nullable String snapshot() {
    return snapshot;
  }

  boolean json() {
    return flags.json();
  }

  boolean isSeeded() {
    return flags.seed() != null;
  }

  /** The user's seed, or one for this run: a retried task must draw the same bits again. */
  long seed() {
    Long given = flags.seed();
    return given == null ? drawnSeed : given;
  }

  JavaSparkContext spark() {
    return ((SparkMain) command.root().userObject()).spark();
  }

  PrintWriter out() {
    return command.commandLine().getOut();
  }

  void warn(String message) {
    inform("warning: " + message);
  }

  void inform(String message) {
    PrintWriter err = command.commandLine().getErr();
    err.println(Printable.of(message));
    err.flush();
  }
}
