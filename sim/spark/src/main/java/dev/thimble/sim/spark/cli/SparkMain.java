package dev.thimble.sim.spark.cli;

import dev.thimble.agent.cli.Commands;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.serializer.JavaSerializer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** The program that {@code spark-submit} starts. */
@Command(
    name = "thimble-spark",
    description = "Samples traces, or merges windows, on Apache Spark.",
    mixinStandardHelpOptions = true,
    versionProvider = Commands.Version.class,
    scope = ScopeType.INHERIT,
    subcommands = {SampleJob.class, MergeJob.class})
public final class SparkMain {
  private @Nullable JavaSparkContext spark;

  /** Runs on this context; if it is null, starts one once the flags are known to be good. */
  SparkMain(@Nullable JavaSparkContext spark) {
    this.spark = spark;
  }

  /** Runs the subcommand that the arguments name. */
  public static void main(String[] args) {
    SparkMain program = new SparkMain(null);
    int status;
    try {
      status = Commands.run(program, args);
    } finally {
      if (program.spark != null) {
        program.spark.close();
      }
    }
    // YARN takes any call of exit in a driver for a failure.
    if (status != 0) {
      System.exit(status);
    }
  }

  JavaSparkContext spark() {
    if (spark == null) {
      spark =
          new JavaSparkContext(
              new SparkConf()
                  .setIfMissing("spark.app.name", "thimble")
                  .setIfMissing("spark.log.level", "WARN")
                  // Many clusters default to Kryo, which cannot write records.
                  .set("spark.serializer", JavaSerializer.class.getName()));
    }
    return spark;
  }
}
