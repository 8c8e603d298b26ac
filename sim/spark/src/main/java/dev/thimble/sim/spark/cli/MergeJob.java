package dev.thimble.sim.spark.cli;

import dev.thimble.sim.cli.MergeFlags;
import dev.thimble.sim.fleet.Answers;
import dev.thimble.sim.spark.read.WindowReading;
import dev.thimble.sim.spark.tree.Mismatches;
import dev.thimble.sim.spark.tree.Piece;
import dev.thimble.sim.spark.tree.Repeats;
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
    Answers answers = merge.answers(flags::warn);
    WindowReading reading = new WindowReading(merge.selection(), merge.grouping());
    Job.run(
        flags,
        job -> {
          JavaRDD<Piece> given = job.read(reading);
          if (given.isEmpty()) {
            throw merge.selection().nothingIn(String.join(", ", flags.inputs()));
          }
          JavaRDD<Piece> windows = Repeats.remove(given, job.partitions(), flags::warn);
          Mismatches.ofSeeds(windows, job.partitions(), flags::warn);
          Mismatches.ofNames(windows, job.partitions(), flags::warn);
          job.publish(job.merge(windows, answers.size(), 1), answers);
        });
  }
}
