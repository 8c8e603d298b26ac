package dev.thimble.sim.spark.cli;

import dev.thimble.agent.testing.Outcome;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;

/** Runs jobs on one Spark inside this JVM, which ends with it. */
final class LocalSpark {
  private static final JavaSparkContext SPARK = start();

  private LocalSpark() {}

  static Outcome run(String job, Object... args) {
    return Outcome.of(
        new SparkMain(SPARK), Stream.concat(Stream.of(job, "--json"), Stream.of(args)).toArray());
  }

  static Configuration hadoop() {
    return SPARK.hadoopConfiguration();
  }

  private static JavaSparkContext start() {
    Loopback.hostsFile();
    SparkConf settings = new SparkConf().setMaster("local[2]").setAppName("test");
    Loopback.SETTINGS.forEach(settings::set);
    settings.set("spark.log.level", "WARN");
    settings.set("spark.hadoop.fs.flaky.impl", FlakyFileSystem.class.getName());
    return new JavaSparkContext(settings);
  }
}
