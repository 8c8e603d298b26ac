package dev.thimble.sim.spark.cli;

import dev.thimble.agent.output.ReportPrinter;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.summary.json.Payload;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.Printable;
import dev.thimble.sim.fleet.MergeAnswers;
import dev.thimble.sim.fleet.PooledEvidence;
import dev.thimble.sim.spark.files.InputFile;
import dev.thimble.sim.spark.files.Listing;
import dev.thimble.sim.spark.files.SnapshotTarget;
import dev.thimble.sim.spark.files.StorageFailure;
import dev.thimble.sim.spark.read.InputReader;
import dev.thimble.sim.spark.tree.Diagnostic;
import dev.thimble.sim.spark.tree.MergeTree;
import dev.thimble.sim.spark.tree.PackedQuestions;
import dev.thimble.sim.spark.tree.PackedWindow;
import dev.thimble.sim.spark.tree.TaskOutput;
import java.util.List;
import java.util.function.Consumer;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkException;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.storage.StorageLevel;
import org.apache.spark.util.SerializableConfiguration;
import org.jspecify.annotations.Nullable;

/** The steps that both jobs take, on the driver: read, merge and publish. */
final class Job {
  private static final int MAX_SHUFFLE_PARTITIONS = 200;
  private static final long BYTES_PER_FETCH = 4 << 20;

  private final JobFlags flags;
  private final JavaSparkContext spark;
  private final Listing listing;
  private final List<List<InputFile>> batches;
  private final Broadcast<SerializableConfiguration> hadoop;
  private final @Nullable SnapshotTarget snapshot;

  private Job(JobFlags flags) {
    this.flags = flags;
    spark = flags.spark();
    Configuration settings = spark.hadoopConfiguration();
    listing = new Listing(flags.inputs(), settings, flags::warn);
    batches = listing.batches();
    hadoop = spark.broadcast(new SerializableConfiguration(settings));
    String name = flags.snapshot();
    snapshot = name == null ? null : SnapshotTarget.prepare(name, listing, settings);
  }

  /** Lists the inputs and takes the steps. If Spark gives up, that is an error of one line. */
  static void run(JobFlags flags, Consumer<Job> steps) {
    try {
      new Job(flags).take(steps);
    } catch (SparkException e) {
      throw new InputException(Printable.of(reason(e)), e);
    }
  }

  /** The partitions of a shuffle. */
  int partitions() {
    return Math.min(batches.size(), MAX_SHUFFLE_PARTITIONS);
  }

  /** Reads each file once, and tells what the readers had to say. */
  JavaRDD<PackedWindow> read(InputReader reading) {
    Broadcast<SerializableConfiguration> settings = hadoop;
    JavaRDD<TaskOutput> entries =
        spark
            .parallelize(batches, batches.size())
            .flatMap(List::iterator)
            .flatMap(file -> reading.entriesOf(file, settings.value().value()))
            .persist(StorageLevel.DISK_ONLY());
    JavaRDD<Diagnostic> notes = TaskOutput.only(Diagnostic.class, entries);
    Diagnostic.tell(notes, flags::warn);
    Diagnostic.tellRemarks(notes, partitions(), flags::inform);
    return TaskOutput.only(PackedWindow.class, entries);
  }

  /** One result for each group; see {@link MergeTree#merge}. */
  JavaRDD<PackedWindow> merge(
      JavaRDD<PackedWindow> windows, int size, Questions asked, int leafSpan) {
    return new MergeTree(flags.seed(), size, snapshot != null, PackedQuestions.of(asked))
        .merge(windows, listing.size(), leafSpan, partitions(), flags::warn);
  }

  /**
   * Prints the results in order, holding a few megabytes of them at a time, and saves them. Windows
   * that are not {@code independent} give no evidence beyond the merged sample.
   */
  void publish(
      JavaRDD<PackedWindow> results, MergeAnswers answers, Payload payload, boolean independent) {
    JavaRDD<PackedWindow> printed =
        snapshot == null ? results : results.map(PackedWindow::withoutIds);
    long bytes =
        printed
            .map(packed -> (long) packed.bytes().length + packed.evidence().length)
            .fold(0L, Long::sum);
    int fetches = Math.toIntExact(1 + bytes / BYTES_PER_FETCH);
    ReportPrinter printer = new ReportPrinter(flags.out(), flags.json(), payload);
    printed
        .sortBy(PackedWindow::group, true, fetches)
        .toLocalIterator()
        .forEachRemaining(
            packed -> {
              PooledEvidence evidence = answers.newEvidence();
              evidence.addSaved(packed.evidence());
              printer.print(answers.report(packed.summary(), independent ? evidence : null));
            });
    if (snapshot != null) {
      save(results, snapshot);
    }
  }

  private void save(JavaRDD<PackedWindow> results, SnapshotTarget target) {
    Broadcast<SerializableConfiguration> settings = hadoop;
    String draft =
        results
            .sortBy(PackedWindow::group, true, 1)
            .map(PackedWindow::summary)
            .mapPartitions(all -> List.of(target.write(all, settings.value().value())).iterator())
            .first();
    target.commit(draft, spark.hadoopConfiguration());
  }

  // Scala throws this checked exception without declaring it.
  private void take(Consumer<Job> steps) throws SparkException {
    try {
      steps.accept(this);
    } finally {
      if (snapshot != null) {
        snapshot.cleanUp(spark.hadoopConfiguration());
      }
    }
  }

  private static String reason(SparkException failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof StorageFailure) {
        return String.valueOf(cause.getMessage());
      }
    }
    return "Spark gave up: " + String.valueOf(failure.getMessage()).lines().findFirst().orElse("");
  }
}
