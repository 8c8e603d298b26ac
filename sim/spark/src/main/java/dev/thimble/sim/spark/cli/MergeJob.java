package dev.thimble.sim.spark.cli;

import dev.thimble.sim.cli.MergeFlags;
import dev.thimble.sim.fleet.MergeAnswers;
import dev.thimble.sim.spark.read.WindowReader;
import dev.thimble.sim.spark.tree.Duplicates;
import dev.thimble.sim.spark.tree.Mismatches;
import dev.thimble.sim.spark.tree.PackedQuestions;
import dev.thimble.sim.spark.tree.PackedWindow;
import org.apache.spark.api.java.JavaRDD;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code thimble-spark merge}. */
@Command(
    name = "merge",
    description = "Makes one fair sample of the windows in snapshots or published JSON Lines.",
    sortOptions = false,
    abbreviateSynopsis = true)
final class MergeJob implements Runnable {
  @Mixin private MergeFlags merge;
  @Mixin private JobFlags flags;

  @Override
  public void run() {
    MergeAnswers answers = merge.answers(flags::warn);
    WindowReader reading =
        new WindowReader(
            merge.selection(), merge.grouping(), PackedQuestions.of(answers.questions()));
    Job.run(
        flags,
        job -> {
          JavaRDD<PackedWindow> given = job.read(reading);
          if (given.isEmpty()) {
            throw merge.selection().nothingIn(String.join(", ", flags.inputs()), "merge");
          }
          JavaRDD<PackedWindow> windows = Duplicates.remove(given, job.partitions(), flags::warn);
          boolean sharesSeeds = Mismatches.ofSeeds(windows, job.partitions(), flags::warn);
          Mismatches.ofNames(windows, job.partitions(), flags::warn);
          JavaRDD<PackedWindow> results =
              job.merge(windows, answers.size(), answers.questions(), 1);
          job.publish(results, answers, merge.payload(), !sharesSeeds);
        });
  }
}
