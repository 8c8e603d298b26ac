package dev.thimble.sim.spark.files;

import java.io.IOException;

/** A failure of the file system that may pass. It fails the task, which Spark then tries again. */
public final class StorageFailure extends RuntimeException {
  private static final long serialVersionUID = 1L;

  StorageFailure(String verb, String name, IOException cause) {
    super(Storage.cannot(verb, name, cause).getMessage(), cause);
  }
}
