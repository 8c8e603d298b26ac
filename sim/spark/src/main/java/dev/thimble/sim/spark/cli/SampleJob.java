package dev.thimble.sim.spark.cli;

import dev.thimble.agent.entropy.Entropy;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.Tally;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.sim.fleet.MergeAnswers;
import dev.thimble.sim.spark.read.TraceFlags;
import dev.thimble.sim.spark.read.TraceSampler;
import dev.thimble.sim.spark.tree.MergeTree;
import dev.thimble.sim.spark.tree.Mismatches;
import dev.thimble.sim.spark.tree.PackedWindow;
import java.io.Serializable;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code thimble-spark sample}. */
@Command(
    name = "sample",
    description = "Takes one fair sample of all the events in many captures or logs.",
    sortOptions = false,
    abbreviateSynopsis = true)
final class SampleJob implements Runnable {
  @Mixin private TraceFlags traces;
  @Mixin private JobFlags flags;

  @Override
  public void run() {
    TraceSampler reading = traces.toSampler(flags.seed());
    SampleSpec spec = traces.spec(flags.seed());
    int sharedBits = traces.sharedBits(spec);
    // The first file draws what `thimble-agent sample` draws from this seed, so they share a tag.
    Origin origin =
        flags.isSeeded()
            ? new Origin("seed", Entropy.seeded(flags.seed(), 0).seedTag(), sharedBits)
            : new Origin("os", 0, sharedBits);
    Job.run(
        flags,
        job -> {
          JavaRDD<PackedWindow> windows = job.read(reading);
          Mismatches.ofNames(windows, job.partitions(), flags::warn);
          JavaRDD<PackedWindow> results =
              job.merge(windows, spec.options().size(), spec.questions(), MergeTree.FAN_IN);
          job.publish(
              results.map(origin::stamp),
              new MergeAnswers(spec, false, flags::warn),
              traces.payload(),
              true);
        });
  }

  /** Where the job's bits came from. Each file's say "seed", even if the driver drew it. */
  private record Origin(String entropy, long seedTag, int sharedBits) implements Serializable {
    PackedWindow stamp(PackedWindow packed) {
      Summary result = packed.summary();
      Label old = result.label();
      Label label =
          new Label(
              old.tags(),
              old.start(),
              old.end(),
              old.zoned(),
              old.flags(),
              entropy,
              seedTag,
              List.of());
      Summary stamped =
          result
              .withLabel(label)
              .withTally(result.tally().plus(Tally.Counter.RANDOM_BITS, sharedBits));
      return packed.with(stamped);
    }
  }
}
