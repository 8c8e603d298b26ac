package dev.thimble.sim.spark.cli;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.spark.TaskContext;
import org.apache.spark.api.plugin.DriverPlugin;
import org.apache.spark.api.plugin.ExecutorPlugin;
import org.apache.spark.api.plugin.PluginContext;
import org.apache.spark.api.plugin.SparkPlugin;

/** A Spark plugin that records which processes run tasks, and can end one of them in mid-job. */
public final class TaskWatcher implements SparkPlugin {
  /** The setting that names a folder. Each process that runs a task leaves its id there. */
  static final String FOLDER = "spark.test.watcherFolder";

  /** If the folder has this file, the first executor to reach a late stage takes it and halts. */
  static final String TRAP = "halt";

  // By then the files are read and the lowest nodes merged, so their results are lost too.
  private static final int LATE_STAGE = 8;

  @Override
  public DriverPlugin driverPlugin() {
    return null;
  }

  @Override
  public ExecutorPlugin executorPlugin() {
    return new ExecutorPlugin() {
      private Path folder;

      @Override
      public void init(PluginContext context, Map<String, String> extra) {
        folder = Path.of(context.conf().get(FOLDER));
      }

      @Override
      public void onTaskStart() {
        try {
          Files.writeString(folder.resolve(Long.toString(ProcessHandle.current().pid())), "");
          if (TaskContext.get().stageId() >= LATE_STAGE
              && Files.deleteIfExists(folder.resolve(TRAP))) {
            Runtime.getRuntime().halt(1);
          }
        } catch (IOException e) {
          throw new UncheckedIOException(e);
        }
      }
    };
  }
}
