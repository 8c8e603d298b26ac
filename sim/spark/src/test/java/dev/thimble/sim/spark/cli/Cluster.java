package dev.thimble.sim.spark.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Runs one of the manual's spark-submit lines, on executors that are processes of their own. */
final class Cluster {
  private static final Path INSTALLED = Path.of(System.getProperty("thimble.sparkHome"));
  private static final String JAR = "sim/spark/target/thimble-spark.jar";
  private static final long PATIENCE_NANOS = TimeUnit.MINUTES.toNanos(5);

  private final Path home;
  private final Path watched;
  private final int executors;

  /** {@code home} is a new folder, for the cluster's own files. */
  Cluster(Path home, int executors) throws IOException {
    this.home = home;
    this.executors = executors;
    watched = Files.createDirectories(home.resolve("watched"));
    Files.createSymbolicLink(home.resolve("jars"), INSTALLED.resolve("jars"));
  }

  /** Makes an executor halt in mid-job, and returns the file that is gone once one has. */
  Path haltAnExecutor() {
    return Inputs.write(watched.resolve(TaskWatcher.TRAP), "");
  }

  /** The ids of the processes that ran tasks. */
  List<String> workers() {
    return List.of(watched.toFile().list());
  }

  /** Submits the manual's line for this job, with each of its hdfs: paths replaced. */
  Outcome submit(String job, Object... paths) throws IOException, InterruptedException {
    List<String> command = sparkSubmit();
    int next = 0;
    for (String word : manualsLine(job)) {
      if (word.startsWith("hdfs:")) {
        command.add(paths[next++].toString());
      } else if (word.startsWith("spark:")) {
        command.add("local-cluster[" + executors + ",1,512]");
      } else {
        command.add(word);
      }
    }
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(Path.of("../..").toFile())
            .redirectOutput(home.resolve("out").toFile())
            .redirectError(home.resolve("err").toFile());
    builder.environment().put("SPARK_HOME", home.toString());
    builder.environment().put("SPARK_SCALA_VERSION", "2.12");
    builder.environment().put("SPARK_LOCAL_DIRS", home.toString());
    builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
    Process driver = builder.start();
    awaitAll(driver);
    assertThat(workers()).doesNotContain(Long.toString(driver.pid()));
    return new Outcome(
        driver.exitValue(),
        Files.readString(home.resolve("out")),
        Files.readString(home.resolve("err")));
  }

  private static List<String> manualsLine(String job) throws IOException {
    String line =
        Files.readString(Path.of("../docs/spark.md"))
            .replace("\\\n", " ")
            .lines()
            .filter(text -> text.startsWith("spark-submit ") && text.contains(JAR + " " + job))
            .findFirst()
            .orElseThrow();
    return Stream.of(line.replace("'", "").split(" +")).skip(1).toList();
  }

  // What bin/spark-submit runs; Maven Central has Spark's jars, but not its scripts.
  private List<String> sparkSubmit() {
    String jvm =
        "-XX:+UseSerialGC -XX:TieredStopAtLevel=1 -Djdk.net.hosts.file=" + Loopback.hostsFile();
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of(jvm.split(" ", 3)));
    command.add("@" + Path.of("src/test/spark-jvm.options").toAbsolutePath());
    Path testClasses = Path.of("target/test-classes").toAbsolutePath();
    command.addAll(List.of("-Xmx512m", "-cp", INSTALLED.resolve("jars") + "/*:" + testClasses));
    command.add("org.apache.spark.deploy.SparkSubmit");
    Map<String, String> settings = new HashMap<>(Loopback.SETTINGS);
    settings.put("spark.executor.memory", "512m");
    settings.put("spark.executor.extraJavaOptions", jvm);
    settings.put("spark.executor.extraClassPath", testClasses.toString());
    settings.put("spark.cores.max", Integer.toString(executors));
    settings.put("spark.scheduler.minRegisteredResourcesRatio", "1");
    settings.put("spark.scheduler.maxRegisteredResourcesWaitingTime", "120s");
    settings.put("spark.plugins", TaskWatcher.class.getName());
    settings.put(TaskWatcher.FOLDER, watched.toString());
    settings.put("spark.hadoop.fs.flaky.impl", FlakyFileSystem.class.getName());
    settings.forEach((key, value) -> command.addAll(List.of("--conf", key + "=" + value)));
    return command;
  }

  // Executors that outlive the driver are no longer its descendants, so they are noted as they
  // come.
  private static void awaitAll(Process driver) throws InterruptedException {
    Set<ProcessHandle> started = new HashSet<>(Set.of(driver.toHandle()));
    long start = System.nanoTime();
    try {
      while (!driver.waitFor(500, TimeUnit.MILLISECONDS)) {
        driver.descendants().forEach(started::add);
        assertThat(System.nanoTime() - start).as("the job's time").isLessThan(PATIENCE_NANOS);
      }
    } finally {
      started.forEach(ProcessHandle::destroyForcibly);
    }
  }
}
